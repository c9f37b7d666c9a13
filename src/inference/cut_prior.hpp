#pragma once

#include <Eigen/Core>

#include "core/random.hpp"
#include "inference/region.hpp"
#include "stochastic/copula.hpp"

namespace mesofit::inference {

/// The prior truncated to a box, from which the simulations of a round are drawn. Points have a row each.
///
/// It has a unit cube of its own, in which each parameter is uniform again. For independent parameters that is the box,
/// stretched. Correlated ones go through the cdfs of their truncated marginals. For the whole cube nothing changes.
class CutPrior {
 public:
  CutPrior(stochastic::Copula whole, Region region, int dimensions);

  [[nodiscard]] const stochastic::Copula& whole() const { return whole_; }
  /// The box always has its bounds filled in, even if it is the whole cube.
  [[nodiscard]] const Region& box() const { return box_; }
  [[nodiscard]] int dimensions() const { return static_cast<int>(box_.lower.size()); }

  /// The logarithm of the share of the whole prior that the box holds.
  [[nodiscard]] double log_share() const { return log_share_; }

  /// From the whole prior's cube to its own, and back.
  [[nodiscard]] Eigen::MatrixXd to_own(Eigen::MatrixXd points) const;
  [[nodiscard]] Eigen::MatrixXd from_own(Eigen::MatrixXd points) const;
  /// The Gaussian copula with the truncated prior's correlation of normal scores. It is an approximation, since
  /// truncation does not leave a copula Gaussian.
  [[nodiscard]] const stochastic::Copula& own_copula() const { return own_copula_; }

  /// Draws points in the whole prior's cube. They form a Latin hypercube if the parameters are independent.
  [[nodiscard]] Eigen::MatrixXd draw(int count, Seed seed) const;

  /// Returns `residuals`, which has a row for each of `points`. For a correlated prior it appends a penalty, which
  /// keeps a search where the prior has mass: `weight` * max(0, log(0.001 / density)). The penalised places hold less
  /// than 0.1 % of the prior, since the cube's volume is 1.
  [[nodiscard]] Eigen::MatrixXd fenced(Eigen::MatrixXd residuals, const Eigen::MatrixXd& points, double weight) const;

 private:
  stochastic::Copula whole_;
  Region box_;
  /// Each marginal's quantiles at even steps from 0 to 1, a column each. Empty for the whole cube.
  Eigen::MatrixXd quantiles_;
  stochastic::Copula own_copula_;
  double log_share_ = 0;
};

}  // namespace mesofit::inference
