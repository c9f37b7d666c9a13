#include "core/random.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <set>

namespace mesofit {
namespace {

// The C++ standard gives the 10,000th value of its default-seeded mt19937_64.
TEST(Random, UniformNumbersAreThoseOfTheStandardEngine) {
  Random random(5489);
  for (int i = 1; i < 10'000; ++i) {
    random.uniform();
  }
  EXPECT_DOUBLE_EQ(random.uniform(), std::ldexp(9981545732273789042.0, -64));
}

TEST(Random, NormalNumbersHaveTheNormalMoments) {
  constexpr int count = 100'000;
  Random random(1);
  std::array<double, 5> moments{};
  for (int i = 0; i < count; ++i) {
    const double x = random.normal();
    for (int order = 1; order <= 4; ++order) {
      moments[order] += std::pow(x, order) / count;
    }
  }
  EXPECT_NEAR(moments[1], 0, 0.015);
  EXPECT_NEAR(moments[2], 1, 0.02);
  EXPECT_NEAR(moments[4], 3, 0.15);
}

TEST(Random, NeighbouringStudiesShareNoStream) {
  std::set<Seed> seeds;
  for (Seed study = 0; study < 50; ++study) {
    for (int sample = 0; sample < 50; ++sample) {
      seeds.insert({derive_seed(study, "sample", sample), derive_seed(study, "check", sample)});
    }
  }
  EXPECT_EQ(seeds.size(), 2 * 50 * 50);
}

}  // namespace
}  // namespace mesofit
