#pragma once

#include <Eigen/Core>

namespace mesofit::stochastic {

/// How the parameters of a prior hang together, in the unit cube where each of them is uniform: a Gaussian copula.
class Copula {
 public:
  /// Independent, in any number of dimensions.
  Copula() = default;
  /// `correlation` is that of the normal scores. Throws std::invalid_argument unless it is positive definite.
  explicit Copula(const Eigen::MatrixXd& correlation);

  [[nodiscard]] bool is_independent() const { return factor_.size() == 0; }
  /// Of the normal scores.
  [[nodiscard]] Eigen::MatrixXd correlation(int dimensions) const;

  /// With further dimensions, up to this number, that are independent of all.
  [[nodiscard]] Copula extended(int dimensions) const;

  /// Takes points with independent uniform coordinates, a row each, to points of the copula. If that is independent,
  /// they stay as they are.
  [[nodiscard]] Eigen::MatrixXd correlate(const Eigen::MatrixXd& points) const;
  /// For a point inside the cube.
  [[nodiscard]] double log_density(const Eigen::VectorXd& point) const;

 private:
  /// Cholesky's, lower.
  Eigen::MatrixXd factor_;
};

}  // namespace mesofit::stochastic
