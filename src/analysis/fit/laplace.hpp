#pragma once

#include <vector>

#include "analysis/compare/field_results.hpp"
#include "analysis/fit.hpp"
#include "analysis/fit/expansion.hpp"

namespace mesofit::analysis {

/// The normal distribution that has the posterior's curvature at its mode.
struct LaplaceApproximation {
  /// For each parameter.
  std::vector<Estimate> estimates;
  std::vector<std::vector<double>> correlation;
  FitErrors errors;
  /// Sets of values from the joint distribution.
  std::vector<std::vector<double>> draws;
  FieldSlopes field_slopes;
  int finer_simulations = 0;
  Findings findings;
};

/// The posterior of the expansion's linear model. The estimates are the `best_fit`, which is the mode unless the study
/// weights it. It simulates the finer meshes, if there are any.
[[nodiscard]] LaplaceApproximation approximate_at(const Expansion& expansion, const std::vector<double>& best_fit,
                                                  FitRuns& runs);

}  // namespace mesofit::analysis
