#pragma once

#include <Eigen/Core>

#include <vector>

namespace mesofit::learning {

/// The successful samples of a study, a row each.
struct Simulations {
  /// In the unit cube of the prior: each parameter through its cdf, so that the prior is uniform and independent.
  Eigen::MatrixXd parameters;
  /// The values at the comparison points, all curves of the study side by side, each in its own unit. They carry the
  /// scatter of their own aggregates, but no measurement noise.
  Eigen::MatrixXd curves;
  /// How many of those columns belong to each curve, so that each has its own peak. Empty means one curve.
  std::vector<int> curve_sizes;
};

/// What was measured at the comparison points.
struct Measurement {
  Eigen::VectorXd values;
  /// The standard deviation of each value; positive.
  Eigen::VectorXd noise;
  /// Each point's share in the best fit; not negative. Empty means all alike. The posterior does not depend on them.
  Eigen::VectorXd weights;
};

}  // namespace mesofit::learning
