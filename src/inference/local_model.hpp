#pragma once

#include <Eigen/Core>

#include <functional>

namespace mesofit::inference {

/// How a model's readings err, as covariances. Both are empty for an exact model that is not random.
struct SimulationCovariances {
  /// Of one specimen about the mean: its aggregates and random fields.
  Eigen::MatrixXd scatter;
  Eigen::MatrixXd network;
};

/// A model and its prior near one point, to the first order. The coordinates are the caller's.
struct LocalModel {
  /// At the point.
  Eigen::VectorXd readings;
  /// A column for each parameter: the readings' change with its coordinate, and with its deviation by one of
  /// Prior::deviation_units.
  Eigen::MatrixXd slopes;
  Eigen::MatrixXd effects;
  /// Those units, at the point.
  Eigen::VectorXd units;
  SimulationCovariances errors;
  /// The prior adds |prior_residuals + prior_slopes step|^2 to the sum of squares. It must hold every coordinate.
  Eigen::VectorXd prior_residuals;
  Eigen::MatrixXd prior_slopes;
  /// If it is cheap: the readings for each row of deviations. It cuts those short that leave the model's range.
  std::function<Eigen::MatrixXd(Eigen::MatrixXd& deviations)> deviated;
};

}  // namespace mesofit::inference
