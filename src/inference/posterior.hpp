#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/verdict.hpp"

namespace mesofit::inference {

/// `yes` up to a width of 0.5 times the prior's, `no` from 0.85 on.
[[nodiscard]] Verdict verdict_for(double relative_width);

/// What one measurement says about the parameters, in the unit cube of the prior.
struct Posterior {
  /// Each row is a draw inside the cube.
  Eigen::MatrixXd draws;
  Eigen::VectorXd mean;
  /// Each parameter's standard deviation over the prior's: 1 if nothing was learned.
  Eigen::VectorXd relative_width;

  /// From `relative_width`, by `verdict_for`.
  std::vector<Verdict> verdicts;
};

/// Completes a posterior from its draws.
[[nodiscard]] Posterior summarise_draws(Eigen::MatrixXd draws);

/// The standard deviation of the uniform prior on the unit interval, 1 / sqrt(12).
inline constexpr double prior_std = 0.28867513459481287;

/// How the posteriors fare on simulations that the networks have not seen, each with fresh errors. A row a simulation,
/// a column a parameter, all in the unit cube.
struct Validation {
  Eigen::MatrixXd truth;
  /// The posterior's mean, and its 5 % and 95 % quantiles, for one noisy copy of the simulation.
  Eigen::MatrixXd estimate;
  Eigen::MatrixXd lower;
  Eigen::MatrixXd upper;
  /// For each parameter the share of those intervals that hold the truth, and the root-mean-square error of the
  /// estimate. For the inverse network they are taken over several noisy copies.
  Eigen::VectorXd coverage;
  Eigen::VectorXd rms_error;
};

}  // namespace mesofit::inference
