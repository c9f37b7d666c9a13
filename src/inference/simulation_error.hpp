#pragma once

#include <Eigen/Core>

#include <algorithm>

#include "inference/forward_model.hpp"
#include "inference/heteroscedastic_variance.hpp"
#include "inference/local_model.hpp"
#include "inference/readings.hpp"
#include "networks/principal_components.hpp"

namespace mesofit::inference {

/// How many principal components of the curves may tell the parameters: so few that the simulations determine their
/// covariance.
[[nodiscard]] inline int telling_components(const Simulations& simulations) {
  return static_cast<int>(
      std::min(std::max<Eigen::Index>(16, simulations.parameters.cols() + 10), simulations.curves.rows() / 4));
}

/// How a simulated specimen differs from the forward network, in the readings of a measurement. It is learned from the
/// held-out residuals, which are split into the specimen's scatter and the network's error.
class SimulationError {
 public:
  /// `forward` must have learned from `simulations`.
  SimulationError(const ForwardModel& forward, const Simulations& simulations, const Readings& readings);

  /// For curves like this one. All parameters that fit the data give such a curve, so the covariances are taken not to
  /// depend on the parameters.
  [[nodiscard]] SimulationCovariances near(const Eigen::VectorXd& readings) const;

 private:
  SimulationError(const Eigen::MatrixXd& simulated, const Eigen::MatrixXd& predicted, const Eigen::MatrixXd& fitted,
                  const Simulations& simulations, const std::vector<Reading>& readings);

  [[nodiscard]] Eigen::MatrixXd features_of(const Eigen::MatrixXd& readings) const;
  [[nodiscard]] double network_factor_near(const Eigen::VectorXd& readings) const;
  [[nodiscard]] Eigen::MatrixXd made_safe(const Eigen::MatrixXd& covariance) const;

  double count_;
  /// The unit in which each reading counts, and each simulation's predicted readings.
  Eigen::VectorXd units_;
  Eigen::MatrixXd predicted_;
  networks::PrincipalComponents components_;
  /// The first components of each simulation's predicted readings, on which the size of its residuals depends.
  Eigen::MatrixXd features_;
  HeteroscedasticVariance scale_;
  /// Of the residuals over that scale.
  SimulationCovariances standard_;
  /// Their mean square in each simulation, if they are the network's alone.
  Eigen::VectorXd sizes_;
};

}  // namespace mesofit::inference
