#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <optional>

#include "mesostructure/zone.hpp"

namespace mesofit::mesostructure {

/// A box to be filled with aggregates.
struct Container {
  Eigen::Vector3d corner;
  Eigen::Vector3d size;
  /// Along such an axis the box has no walls and repeats itself. It is at least two grains long there.
  std::array<bool, 3> periodic{};
  /// Runs through the box along z.
  std::optional<Rectangle> notch;

  [[nodiscard]] double volume() const { return size.prod() - (notch ? notch->area() * size.z() : 0); }

  /// From one point of the box to the nearest image of another.
  [[nodiscard]] Eigen::Vector3d offset(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const {
    Eigen::Vector3d step = to - from;
    for (int axis = 0; axis < 3; ++axis) {
      if (periodic[axis] && 2 * std::abs(step[axis]) > size[axis]) {
        step[axis] -= std::copysign(size[axis], step[axis]);
      }
    }
    return step;
  }
};

}  // namespace mesofit::mesostructure
