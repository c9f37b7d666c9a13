#pragma once

#include <Eigen/Core>

#include <vector>

namespace mesofit::search {

/// A direction in which several coordinates nearly cancel each other's effects.
struct WeakDirection {
  /// One standard deviation along it. It is zero in the coordinates that have little part.
  Eigen::VectorXd step;
  /// How many times wider that is than each would be with the others held.
  double widening = 1;
};

/// How well a least-squares minimum is known.
struct Uncertainty {
  Eigen::MatrixXd covariance;
  /// Each coordinate's standard deviation if all others were known.
  Eigen::VectorXd std_alone;
  /// The weakest first.
  std::vector<WeakDirection> weak_directions;
};

/// For residuals with independent errors of unit variance and this Jacobian J, the covariance is (J'J)^-1. Its columns
/// must be independent, as they are if some rows are those of a prior.
[[nodiscard]] Uncertainty uncertainty_of(const Eigen::MatrixXd& jacobian);

}  // namespace mesofit::search
