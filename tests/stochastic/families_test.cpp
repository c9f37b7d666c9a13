#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <stdexcept>

#include "stochastic/distribution.hpp"

namespace mesofit::stochastic {
namespace {

using enum Distribution::Family;

/// By the midpoint rule over the quantiles.
std::pair<double, double> moments_of(const Distribution& distribution) {
  constexpr int count = 20000;
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < count; ++i) {
    const double value = distribution.quantile((i + 0.5) / count);
    sum += value / count;
    squares += value * value / count;
  }
  return {sum, std::sqrt(squares - sum * sum)};
}

class EachFamily : public testing::TestWithParam<Distribution::Family> {};
INSTANTIATE_TEST_SUITE_P(, EachFamily,
                         testing::Values(uniform, normal, lognormal, weibull, Distribution::Family::gamma));

TEST_P(EachFamily, HasTheMomentsThatItWasGiven) {
  for (const double cov : {1e-3, 0.15, 0.5}) {
    const auto [mean, std] = moments_of(Distribution::with_moments(GetParam(), 30, 30 * cov));
    EXPECT_NEAR(mean, 30, 0.003);
    EXPECT_NEAR(std / 30, cov, 1e-3 * cov);
  }
}

TEST_P(EachFamily, TruncatedHasADensityThatIsTheSlopeOfItsCdf) {
  const Distribution cut = Distribution::with_moments(GetParam(), 3, 1).truncated(2.5, 4);
  EXPECT_EQ(cut.quantile(0), 2.5);
  EXPECT_EQ(cut.quantile(1), 4);
  EXPECT_EQ(cut.density(2.4), 0);
  for (const double probability : {0.01, 0.3, 0.99}) {
    const double value = cut.quantile(probability);
    EXPECT_NEAR(cut.cdf(value), probability, 1e-12);
    EXPECT_NEAR(cut.density(value), (cut.cdf(value + 1e-5) - cut.cdf(value - 1e-5)) / 2e-5, 1e-7);
  }
}

TEST_P(EachFamily, HasFiniteEnds) {
  const Distribution whole = Distribution::with_moments(GetParam(), 3, 1);
  EXPECT_TRUE(std::isfinite(whole.quantile(0)) && std::isfinite(whole.quantile(1)));
}

TEST(Families, WeibullAndGammaWithACovOfOneAreExponential) {
  for (const auto family : {weibull, Distribution::Family::gamma}) {
    EXPECT_NEAR(Distribution::with_moments(family, 2, 2).cdf(3), 1 - std::exp(-1.5), 1e-10);
  }
}

TEST(Families, ANormalCutAtItsMeanIsHalfNormal) {
  const auto [mean, std] = moments_of(Distribution::with_moments(normal, 0, 2).truncated(0, HUGE_VAL));
  EXPECT_NEAR(mean, 2 * std::sqrt(2 / std::numbers::pi), 1e-4);
  EXPECT_NEAR(std, 2 * std::sqrt(1 - 2 / std::numbers::pi), 1e-3);
}

TEST(Families, WhatIsNoDistributionIsRefused) {
  EXPECT_THROW(std::ignore = Distribution::with_moments(lognormal, -1, 1), std::invalid_argument);
  EXPECT_THROW(std::ignore = Distribution::with_moments(normal, 1, 0), std::invalid_argument);
  EXPECT_THROW(std::ignore = Distribution::with_moments(normal, 0, 1).truncated(6, 7), std::invalid_argument);
}

}  // namespace
}  // namespace mesofit::stochastic
