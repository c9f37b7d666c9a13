#include "materials/learned_material.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::materials {

double LearnedMaterial::progress_at(double strain, double length) const {
  return std::log1p(std::max(0.0, strain / onset - 1) * length / std::sqrt(lengths[0] * lengths[1]));
}

double LearnedMaterial::strain_at(double progress, double length) const {
  return onset * (1 + std::expm1(progress) * std::sqrt(lengths[0] * lengths[1]) / length);
}

// The length has a small range, which favours a smooth course between the few that there are.
LearnedMaterial::Inputs LearnedMaterial::envelope_inputs(double progress, double length) const {
  const double share = std::log(length / lengths[0]) / std::log(lengths[1] / lengths[0]);
  return Eigen::Vector2d(4 * std::min(progress / reach, 1.0) - 2, std::clamp(share, 0.0, 1.0) - 0.5);
}

LearnedMaterial::Inputs LearnedMaterial::unloading_inputs(double progress, double length, double drop) const {
  const Inputs shared = envelope_inputs(progress, length);
  return Eigen::Vector3d(shared[0], shared[1], 2 * std::min(drop / depth, 1.0) - 1);
}

LearnedMaterial::Inputs LearnedMaterial::loading_inputs(double progress, double length, double ratio) const {
  constexpr double resolution = 0.002;
  const Inputs shared = envelope_inputs(progress, length);
  return Eigen::Vector3d(shared[0] / 2, shared[1], std::asinh((ratio - 1) / resolution) / 3);
}

// Beyond the training the stress falls with the square of the opening.
std::array<double, 2> LearnedMaterial::envelope_stress(double length, double history) const {
  const double progress = progress_at(history, length);
  const double known = std::min(progress, reach);
  const auto [output, slope] = envelope.evaluate(envelope_inputs(progress, length), Eigen::Vector2d(4 / reach, 0));
  const double stress = modulus * onset * std::exp(known * output - 2 * (progress - known));
  const double pace = std::exp(-progress) * length / std::sqrt(lengths[0] * lengths[1]) / onset;
  return {stress, stress * (progress < reach ? output + progress * slope : -2) * pace};
}

std::array<double, 2> LearnedMaterial::relief(double length, double history, double drop) const {
  const double progress = progress_at(history, length);
  const auto [output, slope] =
      unloading.evaluate(unloading_inputs(progress, length, drop), Eigen::Vector3d(0, 0, drop < depth ? 2 / depth : 0));
  const double chord = std::exp(progress * output) / history;
  return {chord * drop, chord * (1 + drop * progress * slope)};
}

double LearnedMaterial::stress_at(double length, double largest, double strain) const {
  if (largest <= onset) {
    return modulus * strain;
  }
  const double history = onset + (largest - onset) / border(progress_at(largest, length), length);
  return envelope_stress(length, history)[0] * (1 - relief(length, history, largest - strain)[0]);
}

double LearnedMaterial::border(double progress, double length) const {
  std::array ratios{0.9, 1.1};
  for (int halving = 0; halving < 16; ++halving) {
    const double middle = (ratios[0] + ratios[1]) / 2;
    ratios[loading.decision(loading_inputs(progress, length, middle)) > 0 ? 1 : 0] = middle;
  }
  return ratios[0];
}

}  // namespace mesofit::materials
