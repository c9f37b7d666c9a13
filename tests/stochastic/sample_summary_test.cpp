#include "stochastic/sample_summary.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/random.hpp"
#include "stochastic/distribution.hpp"

namespace mesofit::stochastic {
namespace {

using Family = Distribution::Family;

/// How often the limits of the mean, the standard deviation and the characteristic value hold the truth.
std::array<double, 3> coverage_of(Family family, double cov, int count) {
  constexpr int trials = 600;
  const Distribution population = Distribution::with_moments(family, 1, cov);
  const std::array truths{1.0, cov, population.quantile(0.05)};
  Random random(count);
  std::array<double, 3> shares{};
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<double> values(count);
    std::ranges::generate(values, [&] { return population.quantile(random.uniform()); });
    const SampleSummary summary = summarise_sample(values);
    for (int i = 0; const Estimated& estimated : {summary.mean, summary.std, summary.characteristic}) {
      shares[i] += estimated.limits[0] <= truths[i] && truths[i] <= estimated.limits[1] ? 1.0 / trials : 0;
      ++i;
    }
  }
  return shares;
}

TEST(SampleSummary, LimitsHoldNineTimesInTen) {
  for (const auto& shares : {coverage_of(Family::normal, 0.1, 15), coverage_of(Family::lognormal, 0.3, 50),
                             coverage_of(Family::weibull, 0.15, 200)}) {
    for (const double share : shares) {
      EXPECT_GT(share, 0.85);
      EXPECT_LT(share, 0.96);
    }
  }
}

TEST(SampleSummary, TenValuesHaveTheTabulatedFactors) {
  std::vector<double> values(10);
  std::iota(values.begin(), values.end(), -4.5);
  const double std = std::sqrt(82.5 / 9);
  const SampleSummary summary = summarise_sample(values);
  EXPECT_NEAR(summary.std.value, std, 1e-12);
  EXPECT_NEAR(summary.mean.limits[1], 1.833 * std / std::sqrt(10), 1e-3);
  // The one-sided tolerance factor for 95 % of the population at 95 % confidence.
  EXPECT_NEAR(summary.characteristic.limits[0], -2.911 * std, 2e-3);
}

TEST(SampleSummary, TheSmallestOf59IsWilksLimit) {
  std::vector<double> values(59);
  std::iota(values.begin(), values.end(), 1);
  EXPECT_EQ(summarise_sample(values).characteristic.limits[0], 1);
  values.resize(93, 100);
  EXPECT_EQ(summarise_sample(values).characteristic.limits[0], 2);
}

TEST(SampleSummary, TheFurtherLimitDecidesHowManyAreNeeded) {
  EXPECT_EQ(count_needed({.count = 10, .mean = {5, {4, 6}}, .characteristic = {3, {0, 4}}}, 1), 90);
}

TEST(SampleSummary, EqualValuesAndPairsHaveFiniteLimits) {
  EXPECT_EQ(summarise_sample({2, 2, 2}).characteristic.limits[0], 2);
  EXPECT_EQ(count_needed(summarise_sample({0, 0}), 0), 1);
  for (const std::vector<double>& few : {std::vector{1.0, 2.0}, {1.0, 1.0, 3.0}, {1, 1, 1, 1, 1, 1 + 1e-15}}) {
    const SampleSummary summary = summarise_sample(few);
    EXPECT_TRUE(std::isfinite(summary.std.limits[1] + summary.characteristic.limits[0]));
  }
}

}  // namespace
}  // namespace mesofit::stochastic
