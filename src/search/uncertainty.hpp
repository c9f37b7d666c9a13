#pragma once

#include <Eigen/Core>

#include <vector>

#include "search/residual_process.hpp"

namespace mesofit::search {

/// A direction in which several coordinates nearly cancel each other's effects.
struct WeakDirection {
  /// One standard deviation along it. It is zero in the coordinates that have little part.
  Eigen::VectorXd step;
  /// How many times wider that is than each would be with the others held.
  double widening = 1;
};

/// How well a least-squares minimum in the unit box is known.
struct Uncertainty {
  Eigen::MatrixXd covariance;
  /// Each coordinate's standard deviation if all others were known.
  Eigen::VectorXd std_alone;
  /// The weakest first.
  std::vector<WeakDirection> weak_directions;
};

/// For the minimum of sum weight r^2, where the errors follow `process` and not those weights:
///
///     covariance^-1 = J'WJ (J'W Sigma W J)^-1 J'WJ + 12 I
///
/// The last term is the box itself, whose variance is 1/12. It bounds what the data leave open.
[[nodiscard]] Uncertainty uncertainty_of(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& weights,
                                         const ResidualProcess& process);

/// How that minimum moves, to the first order, if the residuals change by this much. The box holds what they leave
/// open.
[[nodiscard]] Eigen::VectorXd shift_of_minimum(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& weights,
                                               const Eigen::VectorXd& change);

}  // namespace mesofit::search
