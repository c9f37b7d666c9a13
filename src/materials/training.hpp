#pragma once

#include <span>
#include <vector>

#include "core/curve.hpp"
#include "materials/learned_material.hpp"

namespace mesofit::materials {

/// The stress over the strain of specimens of one length, with loops of unloading.
struct History {
  double length = 0;
  Curve curve;
};

/// At the same strains along each leg. All curves must turn at the same ones, which are `turns`, and end at the last.
[[nodiscard]] Curve mean_history(std::span<const Curve> curves, std::span<const double> turns);

struct Training {
  LearnedMaterial material;
  /// Of the support vector machine.
  double penalty = 0;
  double accuracy = 0;
  /// Of the two perceptrons.
  std::array<int, 2> iterations{};
  /// The widest loop, over the peak stress. One history strain cannot describe any.
  double hysteresis = 0;
};

/// From mean histories of two lengths or more, which rise. Throws RunError if they show too little.
[[nodiscard]] Training train_material(std::span<const History> histories, const std::vector<int>& layers, Seed seed);

}  // namespace mesofit::materials
