#include "stochastic/metropolis.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>

namespace mesofit::stochastic {
namespace {

using Points = Eigen::MatrixXd;
using Values = Eigen::VectorXd;

/// With a standard normal prior.
MetropolisSummary sample_posterior(int dimensions, const LogDensity& log_likelihood, Seed seed = 1) {
  Random random(derive_seed(seed, "prior"));
  const Points prior_draws = Points::NullaryExpr(1000, dimensions, [&] { return random.normal(); });
  const LogDensity log_prior = [](const Points& x) -> Values { return -0.5 * x.rowwise().squaredNorm(); };
  return metropolis_hastings(log_prior, log_likelihood, prior_draws, {.seed = seed});
}

double std_of(const Eigen::ArrayXd& draws) {
  return std::sqrt((draws - draws.mean()).square().mean());
}

TEST(Metropolis, TenCoordinatesOfVeryDifferentWidthsGetTheirConjugatePosteriors) {
  const Values precisions = Eigen::ArrayXd::LinSpaced(10, -4, 14).exp();
  const MetropolisSummary summary = sample_posterior(
      10, [&](const Points& x) -> Values { return -0.5 * (x.array() - 1).square().matrix() * precisions; });
  for (int column = 0; column < 10; ++column) {
    const double std = 1 / std::sqrt(1 + precisions[column]);
    EXPECT_NEAR(summary.draws.col(column).mean(), precisions[column] * std * std, 0.1 * std);
    EXPECT_NEAR(std_of(summary.draws.col(column)) / std, 1, 0.07);
  }
  EXPECT_LT(summary.r_hat.maxCoeff(), 1.01);
  EXPECT_GT(summary.effective_size.minCoeff(), 1000);
}

TEST(Metropolis, TwoDistantPeaksOfDifferentWidthsGetTheirWeights) {
  const LogDensity peaks = [](const Points& x) -> Values {
    const Eigen::ArrayXd narrow = -0.5 * (x.array() - 1).square().rowwise().sum() / 1e-4 - 3 * std::log(0.01);
    const Eigen::ArrayXd wide = -0.5 * (x.array() + 1).square().rowwise().sum() / 9e-4 - 3 * std::log(0.03);
    return (narrow + std::log(0.2)).max(wide + std::log(0.8));
  };
  for (Seed seed = 1; seed <= 5; ++seed) {
    const MetropolisSummary summary = sample_posterior(3, peaks, seed);
    EXPECT_NEAR((summary.draws.col(0).array() > 0).cast<double>().mean(), 0.2, 0.035);
    EXPECT_LT(summary.r_hat.maxCoeff(), 1.01);
  }
}

TEST(Metropolis, ARingTwoHundredTimesWiderThanThickIsCoveredEvenly) {
  const MetropolisSummary summary = sample_posterior(
      2, [](const Points& x) -> Values { return -0.5 * ((x.rowwise().norm().array() - 1) / 0.005).square(); });
  EXPECT_NEAR(std_of(summary.draws.rowwise().norm()) / 0.005, 1, 0.07);
  Eigen::ArrayXd sectors = Eigen::ArrayXd::Zero(8);
  for (const auto draw : summary.draws.rowwise()) {
    sectors[static_cast<int>(4 + 4 * std::atan2(draw[1], draw[0]) / std::numbers::pi) % 8] += 1;
  }
  EXPECT_LT((sectors / sectors.sum() - 0.125).abs().maxCoeff(), 0.03);
  EXPECT_LT(summary.r_hat.maxCoeff(), 1.01);
}

TEST(Metropolis, WhereTheLikelihoodIsNotANumberThereAreNoDraws) {
  const MetropolisSummary summary = sample_posterior(1, [](const Points& x) -> Values { return x.array().log(); });
  // x exp(-x^2 / 2) is Rayleigh's density.
  EXPECT_GT(summary.draws.minCoeff(), 0);
  EXPECT_NEAR(summary.draws.mean(), std::sqrt(std::numbers::pi / 2), 0.05);
}

TEST(Metropolis, TheSeedAloneDecidesTheDraws) {
  const LogDensity slope = [](const Points& x) -> Values { return x.col(0); };
  EXPECT_EQ(sample_posterior(1, slope, 1).draws, sample_posterior(1, slope, 1).draws);
  EXPECT_NE(sample_posterior(1, slope, 1).draws, sample_posterior(1, slope, 2).draws);
}

TEST(Metropolis, ALikelihoodThatRulesOutEverythingIsRefused) {
  const LogDensity nowhere = [](const Points& x) -> Values {
    return Values::Constant(x.rows(), -std::numeric_limits<double>::infinity());
  };
  EXPECT_THROW((void)sample_posterior(1, nowhere), std::invalid_argument);
}

}  // namespace
}  // namespace mesofit::stochastic
