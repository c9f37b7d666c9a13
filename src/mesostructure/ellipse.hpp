#pragma once

#include <array>
#include <span>

#include "mesostructure/zone.hpp"

namespace mesofit::mesostructure {

/// An aggregate in a plane specimen: a slice through an ellipsoid, or a given circle.
struct Ellipse {
  double x = 0;
  double y = 0;
  /// Semi-axes, `major >= minor`.
  double major = 0;
  double minor = 0;
  /// From the x axis to the major axis, in radians.
  double angle = 0;

  bool operator==(const Ellipse&) const = default;
};

/// The point (major cos t, minor sin t) in the ellipse's own axes. It runs counter-clockwise with `t`.
[[nodiscard]] std::array<double, 2> point_at(const Ellipse& ellipse, double t);

[[nodiscard]] Rectangle bounds(const Ellipse& ellipse);

/// The share of the zone's area that the ellipses cover; of its window, if it has one.
[[nodiscard]] double area_fraction(std::span<const Ellipse> ellipses, const Zone& zone);

}  // namespace mesofit::mesostructure
