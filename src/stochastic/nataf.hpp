#pragma once

#include <Eigen/Core>

#include "stochastic/distribution.hpp"

/// The Nataf transformation (Unger 2009, 5.2.3): variables with any marginals are made from correlated normal scores.
namespace mesofit::stochastic {

/// How the correlation of two variables follows from that of their normal scores.
///
/// With each variable expanded in orthonormal Hermite polynomials of its score, the Nataf integral is the power series
/// rho = sum a_k b_k r^k (Mehler's formula). It rises with r, and takes nanoseconds.
class NatafRelation {
 public:
  NatafRelation(const Distribution& first, const Distribution& second);

  /// Pearson's coefficient of the values. At -1 and 1 it is the least and the most that these marginals allow.
  [[nodiscard]] double of_values(double of_scores) const;
  /// The inverse; -1 or 1 for a correlation beyond their reach.
  [[nodiscard]] double of_scores(double of_values) const;

 private:
  Eigen::VectorXd series_;
};

[[nodiscard]] double smallest_eigenvalue(const Eigen::MatrixXd& symmetric);

/// A matrix of correlations whose smallest eigenvalue is above this is barely indefinite, and may be repaired.
inline constexpr double least_repairable_eigenvalue = -0.05;

/// The nearest matrix of correlations that is positive definite, by alternating projections (Higham 2002). One that
/// is so already comes back as it is.
[[nodiscard]] Eigen::MatrixXd nearest_correlation_matrix(const Eigen::MatrixXd& symmetric);

}  // namespace mesofit::stochastic
