#include "stochastic/distribution.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <stdexcept>

namespace mesofit::stochastic {
namespace {

TEST(Distribution, TheMedianIsTheArithmeticOrGeometricMeanOfTheBounds) {
  EXPECT_DOUBLE_EQ(Distribution::uniform(2, 8).quantile(0.5), 5);
  EXPECT_DOUBLE_EQ(Distribution::log_uniform(2, 8).quantile(0.5), 4);
}

TEST(Distribution, TheCdfUndoesTheQuantileAndHasTheDensityAsItsSlope) {
  constexpr double step = 1e-7;
  for (const Distribution& distribution : {Distribution::uniform(-3, 7), Distribution::log_uniform(0.03, 0.25)}) {
    for (const double probability : {0.01, 0.3, 0.77, 0.99}) {
      const double value = distribution.quantile(probability);
      const double slope = (distribution.cdf(value + step) - distribution.cdf(value - step)) / (2 * step);
      EXPECT_NEAR(distribution.cdf(value), probability, 1e-14);
      EXPECT_NEAR(distribution.density(value), slope, 1e-6);
    }
  }
}

TEST(Distribution, NothingLiesOutsideTheBounds) {
  const Distribution distribution = Distribution::log_uniform(0.03, 0.25);
  EXPECT_EQ(distribution.quantile(0), 0.03);
  EXPECT_EQ(distribution.quantile(1), 0.25);
  EXPECT_EQ(distribution.cdf(-1), 0);
  EXPECT_EQ(distribution.cdf(1), 1);
  EXPECT_EQ(distribution.density(0.26), 0);
}

TEST(Distribution, BoundsThatHoldNoDistributionAreRefused) {
  EXPECT_THROW((void)Distribution::uniform(4, 4), std::invalid_argument);
  EXPECT_THROW((void)Distribution::uniform(4, 2), std::invalid_argument);
  EXPECT_THROW((void)Distribution::uniform(0, std::numeric_limits<double>::infinity()), std::invalid_argument);
  EXPECT_THROW((void)Distribution::uniform(std::nan(""), 1), std::invalid_argument);
  EXPECT_THROW((void)Distribution::log_uniform(0, 1), std::invalid_argument);
}

}  // namespace
}  // namespace mesofit::stochastic
