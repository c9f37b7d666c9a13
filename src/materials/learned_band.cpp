#include "materials/learned_band.hpp"

#include <cmath>

namespace mesofit::materials {
namespace {

MESOFIT_VECTOR_KERNEL double progress_at_peak(const LearnedMaterial& material, double length) {
  constexpr int trials = 400;
  double highest = 0;
  double found = 0;
  for (int first = 0; first <= trials; first += lane_count) {
    const Lanes root = min((first + Lanes(Lanes::Vector{0, 1, 2, 3})) / trials, 1);
    const Lanes progress = material.reach * root * root;
    const Lanes stress = material.envelope_stress(length, material.strain_at<Lanes>(progress, length))[0];
    for (int lane = 0; lane < lane_count; ++lane) {
      if (stress[lane] > highest) {
        highest = stress[lane];
        found = progress[lane];
      }
    }
  }
  return found;
}

}  // namespace

LearnedBand::LearnedBand(std::shared_ptr<const LearnedMaterial> material) : material_(std::move(material)) {
  const auto [shortest, longest] = material_->lengths;
  for (int row = 0; row < side; ++row) {
    const double length = shortest * std::pow(longest / shortest, row / (side - 1.0));
    peaks_[row] = progress_at_peak(*material_, length);
    for (int column = 0; column < side; ++column) {
      borders_[column][row] = material_->border(material_->reach * column / (side - 1), length);
    }
  }
}

}  // namespace mesofit::materials
