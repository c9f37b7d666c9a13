#include "core/curve.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <array>

namespace mesofit {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

/// Loads to (2, 4), unloads to (1, 0), and reloads on the same line to (3, 8).
const Curve with_loop{{0, 2, 1, 3}, {0, 4, 0, 8}};

TEST(Curve, UnloadingGivesWorkBack) {
  EXPECT_DOUBLE_EQ(work(with_loop), 4 - 2 + 8);
  EXPECT_EQ(peak({{0, 1}, {2, -5}}), 5);
}

TEST(Curve, ValuesAreThoseOfTheFirstArrival) {
  EXPECT_THAT(values_at(with_loop, std::array{1.5, 2.5, 0.0}).value(), ElementsAre(3, 6, 0));
}

TEST(Curve, HasNoValueBeyondItsEnds) {
  EXPECT_FALSE(values_at(with_loop, std::array{3.001}));
  EXPECT_FALSE(values_at(with_loop, std::array{-0.001}));
  EXPECT_TRUE(values_at(with_loop, std::array{3 + 1e-12}));
}

TEST(Curve, MayRunTowardsNegativeX) {
  EXPECT_THAT(values_at({{0, -2}, {0, -6}}, std::array{-0.5}).value(), ElementsAre(-1.5));
}

TEST(Curve, PointsOnAStraightLineAreEven) {
  EXPECT_THAT(spread_along({{0, 8}, {0, 1}}, 0, 8, 4), Pointwise(DoubleNear(1e-12), std::array{2, 4, 6, 8}));
}

// The rise has the length 1.0008 and the plateau 0.96, so it gets half the points.
TEST(Curve, ASteepRiseGetsItsShareOfPoints) {
  const std::vector<double> points = spread_along({{0, 0.04, 1}, {0, 1, 1}}, 0, 1, 20);
  EXPECT_EQ(std::ranges::count_if(points, [](double x) { return x < 0.04; }), 10);
}

}  // namespace
}  // namespace mesofit
