#include "core/track.hpp"

#include <gmock/gmock.h>

namespace mesofit {
namespace {

const Curve snapping{{0, 1, 0.6, 2}, {0, 10, 3, 0}};

TEST(Track, ACurveMatchesItselfHoweverItIsDividedAndHoweverFarItGoesOn) {
  const Track track({&snapping, 1}, 40);
  const Curve longer{{0, 0.3, 1, 0.8, 0.6, 2, 5}, {0, 3, 10, 6.5, 3, 0, 0}};
  EXPECT_THAT(track.values_of(longer).value(), testing::Pointwise(testing::DoubleNear(1e-9), track.points().y));
  EXPECT_FALSE(std::ranges::is_sorted(track.points().x));
}

TEST(Track, ItSeesASnapBackThatTheEnvelopeHides) {
  const Track track({&snapping, 1}, 40);
  const Curve jumping{{0, 1, 1, 2}, {0, 10, 3 / 1.4, 0}};
  const std::vector<double> values = track.values_of(jumping).value();
  double furthest = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    furthest = std::max(furthest, std::abs(values[i] - track.points().y[i]));
  }
  // The tip lies 0.4 behind the jump, which is a fifth of the extent, or 2 in units of y.
  EXPECT_NEAR(furthest, 2, 0.3);
}

TEST(Track, BesideALevelLineItIsTheDifferenceInY) {
  const Curve level{{0, 4}, {2, 2}};
  EXPECT_THAT(Track({&level, 1}, 5).values_of({{0, 4}, {2.1, 2.1}}).value(),
              testing::Each(testing::DoubleNear(2.1, 1e-12)));
}

TEST(Track, ACurveThatStopsEarlyHasNoValues) {
  EXPECT_FALSE(Track({&snapping, 1}, 40).values_of({{0, 1, 0.6}, {0, 10, 3}}));
}

}  // namespace
}  // namespace mesofit
