#pragma once

#include <Eigen/Core>

#include <vector>

#include "stochastic/copula.hpp"
#include "stochastic/distribution.hpp"

namespace mesofit::inference {

/// The prior in the parameters' own units. A *point* is in the unit cube, and *values* are in those units.
class Prior {
 public:
  /// Without `marginals`, each parameter is uniform from 0 to 1.
  Prior(std::vector<stochastic::Distribution> marginals, const stochastic::Copula& copula, int dimensions);

  [[nodiscard]] int dimensions() const { return static_cast<int>(marginals_.size()); }
  [[nodiscard]] Eigen::VectorXd values_at(const Eigen::VectorXd& point) const;
  [[nodiscard]] Eigen::VectorXd point_of(const Eigen::VectorXd& values) const;
  /// Each coordinate's change with its value.
  [[nodiscard]] Eigen::VectorXd densities_at(const Eigen::VectorXd& values) const;

  /// The parameters that are not both flat and independent of the others.
  [[nodiscard]] const std::vector<int>& shaped() const { return shaped_; }
  /// What the prior adds to a sum of squares: the normal scores of those, made independent.
  [[nodiscard]] Eigen::VectorXd residuals(const Eigen::VectorXd& values) const;

  /// Specimens and tests deviate from the parameters by shares of these. For a positive parameter that is its value,
  /// but no more than its range. For any other it is half of its range.
  [[nodiscard]] Eigen::VectorXd deviation_units(const Eigen::VectorXd& values) const;
  /// The values with changes, or such shares, added. None goes beyond the range that is to be reckoned with.
  [[nodiscard]] Eigen::VectorXd moved(const Eigen::VectorXd& values, const Eigen::VectorXd& changes) const;
  [[nodiscard]] Eigen::VectorXd deviated(const Eigen::VectorXd& values, const Eigen::VectorXd& shares) const {
    return moved(values, shares.cwiseProduct(deviation_units(values)));
  }

 private:
  std::vector<stochastic::Distribution> marginals_;
  Eigen::VectorXd lowest_;
  Eigen::VectorXd highest_;
  std::vector<int> shaped_;
  Eigen::MatrixXd whitening_;
};

}  // namespace mesofit::inference
