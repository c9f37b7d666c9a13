#include <gtest/gtest.h>

#include "core/random.hpp"
#include "materials/single_point.hpp"
#include "support/laws.hpp"

namespace mesofit::test {
namespace {

SinglePoint interface_point(double alpha = 1) {
  return SinglePoint(make_law("cohesive", {{"penalty", 25e3}, {"ft", 2.5}, {"Gf", 0.025}, {"alpha", alpha}}));
}

TEST(Cohesive, OpeningRisesWithThePenaltyAndSoftensExponentially) {
  SinglePoint point = interface_point();
  EXPECT_NEAR(point.step_to({0.5e-4, 0})[0], 1.25, 1e-12);
  EXPECT_NEAR(point.step_to({1e-4, 0})[0], 2.5, 1e-12);
  EXPECT_NEAR(point.step_to({0.0101, 0})[0], 2.5 / std::exp(1), 1e-12);
}

TEST(Cohesive, UnloadsToTheOriginAndClosesWithThePenalty) {
  SinglePoint point = interface_point();
  const double softened = point.step_to({0.01, 0})[0];
  EXPECT_NEAR(point.step_to({0.004, 0})[0], 0.4 * softened, 1e-12);
  EXPECT_NEAR(point.step_to({-1e-3, 0})[0], -25, 1e-12);
  EXPECT_NEAR(point.step_to({0.01, 0})[0], softened, 1e-12);
}

TEST(Cohesive, EveryModeDissipatesTheFractureEnergy) {
  for (const double angle : {0.0, 0.6, 1.5, -1.2}) {
    SinglePoint point = interface_point(0.7);
    const double step = 1e-5;
    double work = 0;
    for (int i = 1; i < 20000; ++i) {
      const auto traction = point.step_to({i * step * std::cos(angle), i * step * std::sin(angle)});
      work += step * (traction[0] * std::cos(angle) + traction[1] * std::sin(angle));
    }
    EXPECT_NEAR(work, 0.025 + 2.5 * 2.5 / (2 * 25e3), 1e-6);
  }
}

TEST(Cohesive, TangentMatchesFiniteDifferences) {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    SinglePoint point = interface_point(1.3);
    point.step_to({3e-4 * random.normal(), 3e-4 * random.normal()});
    point.expect_tangent_matches_differences({4e-4 * random.normal(), 4e-4 * random.normal()}, 1e-10, 1e-3);
  }
}

}  // namespace
}  // namespace mesofit::test
