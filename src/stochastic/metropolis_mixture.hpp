#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/random.hpp"

namespace mesofit::stochastic {

/// One normal distribution of a mixture.
struct WeightedNormal {
  double weight = 0;
  Eigen::VectorXd mean;
  /// The covariance is factor factor', and this is triangular.
  Eigen::MatrixXd factor;
};

/// A mixture of normal distributions that follows a population of points, for proposals that need not start from the
/// present point. Its components line up along a curved ridge, and each peak has some. A tenth of each is twice as
/// wide, so that no chain gets stuck in a tail that the population missed.
class ProposalMixture {
 public:
  /// Fits as many components as the `population`, a row a point, can determine, by expectation and maximisation.
  ProposalMixture(const Eigen::MatrixXd& population, Random& random);
  /// Their weights add up to one.
  explicit ProposalMixture(const std::vector<WeightedNormal>& normals);

  [[nodiscard]] Eigen::RowVectorXd draw(Random& random) const;
  /// For each row, without the factor (2 pi)^(-dimensions / 2).
  [[nodiscard]] Eigen::VectorXd log_density(const Eigen::MatrixXd& points) const;

 private:
  struct Component {
    double weight;
    Eigen::RowVectorXd mean;
    /// Cholesky's factor L of the covariance, and the inverse of L'.
    Eigen::MatrixXd factor;
    Eigen::MatrixXd whitening;
    double log_height;
  };

  /// `shares` says how much each point belongs to each component, a column each.
  void fit(const Eigen::MatrixXd& population, const Eigen::MatrixXd& shares);
  /// The logarithm of each component's weighted density, a column each, if it were `widening` times as wide.
  [[nodiscard]] Eigen::ArrayXXd log_terms(const Eigen::ArrayXXd& squared_distances, double widening) const;
  [[nodiscard]] Eigen::ArrayXXd squared_distances(const Eigen::MatrixXd& points) const;

  std::vector<Component> components_;
};

}  // namespace mesofit::stochastic
