#pragma once

#include <Eigen/Core>

#include <optional>

#include "inference/heteroscedastic_variance.hpp"
#include "stochastic/unit_marginal.hpp"

namespace mesofit::inference {

/// What inverse networks say of some curves: a row a curve, a column a parameter.
struct NetworkAnswers {
  Eigen::MatrixXd mean;
  /// From the predictive covariance.
  Eigen::MatrixXd std;
};

/// Recalibrates a network's answers for one parameter, so that their 90 % intervals hold the truth 90 % of the time.
/// That is the coverage on average over the prior, and not at each value of the parameter.
///
/// A network has one noise covariance, but a curve may fix a parameter sharply in one part of the prior and hardly in
/// another. So the posterior is the stochastic::UnitMarginal with
///
///     mean = 1/2 + trust (network's mean - 1/2),      std = factor * scale(network's means) * network's std.
///
/// The trust shrinks overconfident estimates towards the prior's mean, the scale is a HeteroscedasticVariance, and the
/// factor sets the coverage. All three are fitted to held-out simulations. If the estimates do no better than chance,
/// the parameter is *invisible*, and its posterior is the prior.
class WidthCalibration {
 public:
  /// The probability below the reported interval, and that above it.
  static constexpr double tail = 0.05;

  /// `truth` is the parameter's value for each row of `held_out`, of which `copies` stem from each simulation.
  WidthCalibration(int parameter, const NetworkAnswers& held_out, const Eigen::VectorXd& truth, int copies);

  [[nodiscard]] bool is_visible() const { return scale_.has_value(); }

  /// The parameter's posterior for one row of `answers`.
  [[nodiscard]] stochastic::UnitMarginal marginal(const NetworkAnswers& answers, int row) const;

 private:
  int parameter_;
  /// The factor on an estimate's distance from the prior's mean.
  double trust_;
  std::optional<HeteroscedasticVariance> scale_;
  double factor_ = 1;
};

}  // namespace mesofit::inference
