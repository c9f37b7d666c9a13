#include "stochastic/unit_marginal.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <numbers>

namespace mesofit::stochastic {
namespace {

TEST(UnitMarginal, FarFromTheEndsItIsNormal) {
  const UnitMarginal marginal(0.4, 0.02);
  EXPECT_NEAR(marginal.quantile(0.95), 0.4 + 1.64485 * 0.02, 1e-4);
  EXPECT_NEAR(marginal.cdf(0.38), 0.15866, 1e-3);
}

TEST(UnitMarginal, WithTheMomentsOfAHalfNormalItIsThatHalfNormal) {
  constexpr double sigma = 0.1;
  constexpr double two_over_pi = 2 / std::numbers::pi;
  const UnitMarginal marginal(sigma * std::sqrt(two_over_pi), sigma * std::sqrt(1 - two_over_pi));
  EXPECT_NEAR(marginal.quantile(0.5), 0.67449 * sigma, 1e-3);
  EXPECT_NEAR(marginal.quantile(0.95), 1.95996 * sigma, 1e-3);
}

TEST(UnitMarginal, WithTheMomentsOfThePriorOrAWiderSpreadItIsUniform) {
  for (const UnitMarginal& marginal : {UnitMarginal(), UnitMarginal(0.5, 1 / std::sqrt(12)), UnitMarginal(0.5, 3)}) {
    EXPECT_NEAR(marginal.quantile(0.05), 0.05, 1e-3);
    EXPECT_NEAR(marginal.quantile(0.7), 0.7, 1e-3);
  }
}

RC_GTEST_PROP(UnitMarginal, QuantilesRiseAndStayInsideForAnyMoments, ()) {
  const double mean = *rc::gen::inRange(-100, 200) / 100.0;
  const double spread = std::pow(10.0, *rc::gen::inRange(-120, 20) / 10.0);
  const UnitMarginal marginal(mean, spread);
  double previous = 0;
  for (const double probability : {0.001, 0.05, 0.5, 0.95, 0.999}) {
    const double value = marginal.quantile(probability);
    RC_ASSERT(previous < value && value < 1);
    RC_ASSERT(std::abs(marginal.cdf(value) - probability) < 1e-6);
    previous = value;
  }
}

}  // namespace
}  // namespace mesofit::stochastic
