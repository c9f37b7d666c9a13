#include "core/lanes.hpp"

#include <gtest/gtest.h>

namespace mesofit {
namespace {

TEST(Lanes, ExpAndLogAreThoseOfTheLibrary) {
  for (int i = -7000; i <= 7000; ++i) {
    const Lanes x = Lanes::Vector{0.1 * i, 1e-3 * i, 1e-9 * i, -0.0331 * i};
    for (int lane = 0; lane < lane_count; ++lane) {
      const double power = std::exp(x[lane]);
      ASSERT_NEAR(exp(x)[lane], power, 5e-16 * power) << x[lane];
      ASSERT_NEAR(log(Lanes(power))[lane], std::log(power), 5e-16 * std::abs(std::log(power))) << power;
    }
  }
  EXPECT_EQ(exp(Lanes(0))[0], 1);
  EXPECT_EQ(exp(Lanes(-1e300))[0], 0);
  EXPECT_TRUE(std::isnan(exp(Lanes(std::nan("")))[0]));
}

}  // namespace
}  // namespace mesofit
