#include "inference/width_calibration.hpp"

#include <algorithm>
#include <cmath>

#include "core/bisection.hpp"
#include "inference/posterior.hpp"

namespace mesofit::inference {
namespace {

/// What the width may depend on: all estimates, and how near the parameter's own is to an end of the prior.
Eigen::MatrixXd width_features(int parameter, const Eigen::MatrixXd& means) {
  Eigen::MatrixXd features(means.rows(), means.cols() + 1);
  features.leftCols(means.cols()) = means.cwiseMax(0.0).cwiseMin(1.0);
  features.rightCols(1) = (features.col(parameter).array() - 0.5).square();
  return features;
}

/// The calibration slope: that of the regression of the truth on the estimates, both measured from the prior's mean,
/// and at most 1. It is 0 unless their correlation exceeds two standard errors, 2 / sqrt(simulations).
double trust_in(const Eigen::VectorXd& estimates, const Eigen::VectorXd& truth, double simulations) {
  const Eigen::VectorXd claimed = estimates.array().max(0.0).min(1.0) - 0.5;
  const Eigen::VectorXd actual = truth.array() - 0.5;
  const double agreement = claimed.dot(actual);
  if (agreement <= 2 / std::sqrt(simulations) * claimed.norm() * actual.norm()) {
    return 0;
  }
  return std::min(1.0, agreement / claimed.squaredNorm());
}

double share_covered(const Eigen::VectorXd& means, const Eigen::VectorXd& stds, const Eigen::VectorXd& truth) {
  int covered = 0;
  for (int row = 0; row < truth.size(); ++row) {
    const double probability = stochastic::UnitMarginal(means[row], stds[row]).cdf(truth[row]);
    if (probability >= WidthCalibration::tail && probability <= 1 - WidthCalibration::tail) {
      ++covered;
    }
  }
  return covered / static_cast<double>(truth.size());
}

/// The factor on `stds` that gives the wanted coverage, by bisection. The stds have the right mean square, so the
/// factor only makes up for the shape of the errors and stays near one. It is bounded because the coverage of an
/// interval that fills the prior says little about its width.
double covering_factor(const Eigen::VectorXd& means, const Eigen::VectorXd& stds, const Eigen::VectorXd& truth) {
  constexpr int bisections = 6;

  const auto middle_of = [](double low, double high) { return std::sqrt(low * high); };
  const auto [low, high] = bisect(Bracket<double>{0.8, 1.25}, bisections, middle_of, [&](double factor) {
    const bool is_too_narrow = share_covered(means, factor * stds, truth) < 1 - 2 * WidthCalibration::tail;
    return is_too_narrow ? Guess::too_low : Guess::too_high;
  });
  return middle_of(low, high);
}

}  // namespace

WidthCalibration::WidthCalibration(int parameter, const NetworkAnswers& held_out, const Eigen::VectorXd& truth,
                                   int copies)
    : parameter_(parameter),
      trust_(trust_in(held_out.mean.col(parameter), truth, static_cast<double>(truth.size()) / copies)) {
  if (trust_ == 0) {
    return;
  }
  const Eigen::VectorXd means = 0.5 + trust_ * (held_out.mean.col(parameter).array() - 0.5);
  const Eigen::VectorXd network_stds = held_out.std.col(parameter);
  const Eigen::MatrixXd features = width_features(parameter, held_out.mean);
  const Eigen::VectorXd errors = truth - means.cwiseMax(0.0).cwiseMin(1.0);
  const HeteroscedasticVariance& scale = scale_.emplace(features, errors.cwiseQuotient(network_stds), 1.0 / copies);
  factor_ = scale.optimism() * covering_factor(means, scale.at(features).cwiseProduct(network_stds), truth);
}

stochastic::UnitMarginal WidthCalibration::marginal(const NetworkAnswers& answers, int row) const {
  if (!scale_) {
    return {};
  }
  const double scale = scale_->at(width_features(parameter_, answers.mean.row(row)))(0, 0);
  return {0.5 + trust_ * (answers.mean(row, parameter_) - 0.5), factor_ * scale * answers.std(row, parameter_)};
}

}  // namespace mesofit::inference
