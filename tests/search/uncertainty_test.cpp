#include "search/uncertainty.hpp"

#include <gtest/gtest.h>
#include <Eigen/Dense>

#include <cmath>

#include "core/random.hpp"

namespace mesofit::search {
namespace {

constexpr int points = 100;

/// A parabola, in coordinates of which the box allows far more than the data.
Eigen::MatrixXd parabola_jacobian() {
  const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(points, -1, 1);
  Eigen::MatrixXd jacobian(points, 3);
  jacobian << Eigen::VectorXd::Ones(points), x.matrix(), x.square().matrix();
  return 1e4 * jacobian;
}

/// The share of 90 % intervals that hold the truth, for errors of the standard deviation `size`.
double coverage_with(double length, double white_share, double size) {
  constexpr int trials = 300;
  const Eigen::MatrixXd jacobian = parabola_jacobian();
  const double memory = length > 0 ? std::exp(-1 / length) : 0;
  Random random(1);
  double hits = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Eigen::VectorXd errors(points);
    double smooth = random.normal();
    for (double& error : errors) {
      smooth = memory * smooth + std::sqrt(1 - memory * memory) * random.normal();
      error = size * (std::sqrt(1 - white_share) * smooth + std::sqrt(white_share) * random.normal());
    }
    const Eigen::VectorXd miss = jacobian.householderQr().solve(errors);
    const ResidualProcess process = estimate_process(errors - jacobian * miss, jacobian, {points});
    const Eigen::ArrayXd variances =
        uncertainty_of(jacobian, Eigen::VectorXd::Ones(points), process).covariance.diagonal();
    hits += (miss.array().abs() < 1.645 * variances.sqrt()).cast<double>().mean();
  }
  return hits / trials;
}

TEST(Uncertainty, IntervalsCoverUnderWhiteNoiseAsStatedOrLarger) {
  EXPECT_NEAR(coverage_with(0, 1, 1), 0.9, 0.04);
  EXPECT_NEAR(coverage_with(0, 1, 3), 0.9, 0.04);
}

// Taken for white, these errors would be covered about four times in ten.
TEST(Uncertainty, IntervalsCoverUnderCorrelatedErrors) {
  for (const auto& [length, white_share] : {std::pair(5.0, 0.0), std::pair(8.0, 0.3)}) {
    const double coverage = coverage_with(length, white_share, 1.5);
    EXPECT_GE(coverage, 0.83) << length;
    EXPECT_LE(coverage, 0.96) << length;
  }
}

TEST(Uncertainty, ItIsTheSandwichOfDenseMatrices) {
  const Eigen::MatrixXd jacobian = parabola_jacobian();
  const Eigen::VectorXd weights = Eigen::VectorXd::LinSpaced(points, 0.2, 3);
  const ResidualProcess process{
      {60, 40}, Eigen::VectorXd::Constant(points, 0.5), Eigen::VectorXd::LinSpaced(points, 1, 2), 7};
  Eigen::MatrixXd errors = 0.25 * Eigen::MatrixXd::Identity(points, points);
  for (int i = 0; i < points; ++i) {
    for (int j = 0; j < points; ++j) {
      errors(i, j) +=
          (i < 60) == (j < 60) ? process.correlated[i] * process.correlated[j] * std::exp(-std::abs(i - j) / 7.0) : 0;
    }
  }
  const Eigen::MatrixXd gain =
      (jacobian.transpose() * weights.asDiagonal() * jacobian).inverse() * jacobian.transpose() * weights.asDiagonal();
  EXPECT_TRUE(uncertainty_of(jacobian, weights, process).covariance.isApprox(gain * errors * gain.transpose(), 1e-5));
}

TEST(Uncertainty, AnIdleCoordinateKeepsTheBoxAndTwinsTradeOff) {
  Eigen::MatrixXd jacobian(points, 4);
  jacobian << parabola_jacobian().leftCols(2), 2 * parabola_jacobian().col(1), Eigen::VectorXd::Zero(points);
  const Uncertainty found = uncertainty_of(jacobian, Eigen::VectorXd::Ones(points),
                                           estimate_process(Eigen::VectorXd::Zero(points), jacobian, {points}));
  EXPECT_NEAR(found.covariance(3, 3), 1.0 / 12, 1e-12);
  ASSERT_EQ(found.weak_directions.size(), 1);
  const Eigen::VectorXd& step = found.weak_directions[0].step;
  EXPECT_EQ(step[0], 0);
  EXPECT_NEAR(step[1] / step[2], -2, 1e-6);
}

}  // namespace
}  // namespace mesofit::search
