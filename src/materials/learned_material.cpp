#include "materials/learned_material.hpp"

namespace mesofit::materials {

std::array<double, 3> LearnedMaterial::loading_inputs(double progress, double length, double ratio) const {
  constexpr double resolution = 0.002;
  const std::array shared = envelope_inputs(progress, length);
  return {shared[0] / 2, shared[1], std::asinh((ratio - 1) / resolution) / 3};
}

double LearnedMaterial::stress_at(double length, double largest, double strain) const {
  if (largest <= onset) {
    return modulus * strain;
  }
  const double history = onset + (largest - onset) / border(progress_at(largest, length), length);
  return (envelope_stress(length, history)[0] * (1 - relief(length, history, largest - strain)[0]))[0];
}

double LearnedMaterial::border(double progress, double length) const {
  std::array ratios{0.9, 1.1};
  for (int halving = 0; halving < 16; ++halving) {
    const double middle = (ratios[0] + ratios[1]) / 2;
    ratios[loading.decision(Eigen::Vector3d(loading_inputs(progress, length, middle).data())) > 0 ? 1 : 0] = middle;
  }
  return ratios[0];
}

}  // namespace mesofit::materials
