#pragma once

#include <optional>
#include <string>

#include "study/toml/scope.hpp"

namespace mesofit::study {

/// A material's name as an expression or a parameter can bear it, with `_` for any other sign.
[[nodiscard]] std::string plain_name_of(const std::string& material);

/// For each material with `softening = { shape = "free" }`, adds the stresses at its corners to the parameters, as
/// `NAME_s1` to `NAME_s9`, and returns their joint prior. One that [parameters] has already is left as it is.
[[nodiscard]] std::vector<SmoothnessPrior> add_free_softening(const std::optional<Entry>& materials,
                                                              Variables& variables);

/// The copula of `dimensions` parameters, with the correlations of those priors added.
[[nodiscard]] stochastic::Copula with_smoothness(const stochastic::Copula& copula, int dimensions,
                                                 std::span<const SmoothnessPrior> priors);

/// The stress over ft for a corner's parameter. One that is not positive stands for a curve that has ended.
[[nodiscard]] Recipe<double> stress_at_corner(const std::string& name, Scope& scope);

}  // namespace mesofit::study
