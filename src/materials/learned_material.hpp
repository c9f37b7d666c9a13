#pragma once

#include <string>
#include <string_view>

#include "core/error.hpp"
#include "learning/layered_perceptron.hpp"
#include "learning/support_vectors.hpp"

namespace mesofit::materials {

/// The mean response of specimens in tension, as a function of the strain, the history strain and their length (Unger
/// 2009, chapter 8).
///
/// It is linear up to the `onset`. Beyond that the networks see the *progress* p = ln(1 + (strain / onset - 1) length /
/// middle length). That grows with the opening, so curves of all lengths look much alike. With their outputs a and b:
///
///     on the envelope   stress = modulus onset exp(p a)
///     below it          the slope of the chord from there is exp(p b) times the secant modulus
///
/// So both are exactly elastic at the onset, and no blend with a linear law (8.13) is needed.
struct LearnedMaterial {
  double modulus = 0;
  double onset = 0;
  /// What it was trained on: the least and the largest length, the largest progress, and the deepest unloading in
  /// strain.
  std::array<double, 2> lengths{};
  double reach = 0;
  double depth = 0;
  learning::SupportVectors loading;
  learning::LayeredPerceptron envelope;
  learning::LayeredPerceptron unloading;

  [[nodiscard]] double progress_at(double strain, double length) const;
  [[nodiscard]] double strain_at(double progress, double length) const;

  /// What the three are asked. Values beyond the training are held at its edge. `ratio` is the strain over the history
  /// strain, and `drop` their difference.
  using Inputs = learning::LayeredPerceptron::Units;
  [[nodiscard]] Inputs envelope_inputs(double progress, double length) const;
  [[nodiscard]] Inputs unloading_inputs(double progress, double length, double drop) const;
  [[nodiscard]] Inputs loading_inputs(double progress, double length, double ratio) const;

  /// Each with its derivative by the last strain among its arguments.
  [[nodiscard]] std::array<double, 2> envelope_stress(double length, double history) const;
  /// The share of the envelope's stress that is lost.
  [[nodiscard]] std::array<double, 2> relief(double length, double history, double drop) const;

  /// At a strain up to the largest so far, whose history strain is the one that puts it on the border.
  [[nodiscard]] double stress_at(double length, double largest, double strain) const;

  /// The ratio from which on the machine takes a state for loading.
  [[nodiscard]] double border(double progress, double length) const;
};

inline constexpr int learned_material_format = 1;

/// A line with the format and a checksum, and then JSON.
[[nodiscard]] std::string text_of(const LearnedMaterial& material);
/// Throws InputError.
[[nodiscard]] LearnedMaterial parse_learned_material(std::string text, const std::string& file);

}  // namespace mesofit::materials
