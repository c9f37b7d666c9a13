#pragma once

#include <vector>

#include "analysis/fit/runs.hpp"
#include "analysis/summary/findings.hpp"
#include "inference/likelihood.hpp"

namespace mesofit::analysis {

/// The models to the first order about one set of values, and the likelihood there. The coordinates are those of the
/// study's ParameterTransform.
struct Expansion {
  FitRuns::Best at;
  /// Of the misfit's residuals.
  Eigen::MatrixXd jacobian;
  /// For each of Misfit::field_parts, the factor on its variance that allows for correlated residuals.
  std::vector<double> inflations;
  inference::Readings readings;
  inference::Likelihood likelihood;
  /// The step from there to the posterior's mode, if that is further than the budget has allowed; else zero.
  Eigen::VectorXd rest_of_way;
  Findings findings;

  /// The derivative of the residuals whose sum of squares is twice the negative logarithm of the posterior.
  [[nodiscard]] Eigen::MatrixXd whitened_jacobian() const;
};

/// The search has minimised a plain sum of squares. Where the likelihood has its mode elsewhere by more than a quarter
/// of a standard deviation, this descends to it, with at most `spare_sets` of values besides the first Jacobian's.
[[nodiscard]] Expansion expand_at_mode(FitRuns::Best start, int spare_sets, FitRuns& runs);

}  // namespace mesofit::analysis
