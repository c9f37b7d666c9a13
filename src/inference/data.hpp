#pragma once

#include <Eigen/Core>

#include <vector>

#include "stochastic/copula.hpp"
#include "stochastic/distribution.hpp"

namespace mesofit::inference {

/// The successful samples of a study, a row each.
struct Simulations {
  /// In the unit cube of the prior: each parameter through its cdf, so that each is uniform.
  Eigen::MatrixXd parameters;
  /// The values at the comparison points, all curves of the study side by side, each in its own unit. They carry the
  /// scatter of their own aggregates, but no measurement noise.
  Eigen::MatrixXd curves;
  /// How many of those columns belong to each curve, so that each has its own peak. Empty means one curve.
  std::vector<int> curve_sizes;
  /// For each curve, of how many specimens the measured one is the mean. Empty means one.
  std::vector<int> curve_specimens;
  /// For each curve, whether its simulations scatter from seed to seed. Empty means that all do.
  std::vector<bool> curve_is_random;
  /// The copula of the prior, which gives the dependence between the parameters. The rows must be drawn from it.
  stochastic::Copula prior;
  /// Each parameter's own distribution. Empty means that each is uniform from 0 to 1.
  std::vector<stochastic::Distribution> marginals;
};

/// A stretch of the comparison points that was measured together: a curve, a part of a field, or one number.
struct MeasuredSeries {
  /// The test that it is of. A number that no test gives, such as a parameter's own value, has none.
  int test = no_test;
  /// Its places among all comparison points, in the order of the test. Points that only interpolate between the same
  /// rows of a file are left out.
  std::vector<int> points;
  /// For each of those, the share of the curve's length that lies before it. Empty for a field.
  std::vector<double> along;
  /// The model's error along it is a share of this; 0 if it has no such error.
  double peak = 0;
  /// Of how many specimens the values are the mean.
  int specimens = 1;
  /// If it has several files: a row for each, at `points`.
  Eigen::MatrixXd replicates;

  static constexpr int no_test = -1;

  [[nodiscard]] bool is_field() const { return along.empty(); }
};

/// What was measured at the comparison points.
struct Measurement {
  Eigen::VectorXd values;
  /// The standard deviation of each value in ONE specimen, also where `values` are means of several; positive.
  Eigen::VectorXd noise;
  /// Each point's share in the best fit; not negative. The posterior does not depend on them. Without them, the best
  /// fit is the posterior's mode.
  Eigen::VectorXd weights;
  /// One for each of Simulations::curve_sizes.
  std::vector<MeasuredSeries> series;
};

}  // namespace mesofit::inference
