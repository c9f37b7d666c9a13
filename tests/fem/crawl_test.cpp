#include "fem/crawl.hpp"

#include <gtest/gtest.h>

namespace mesofit::fem {
namespace {

/// Takes the shortest steps that are allowed, while the force falls from `first` to `last` times the peak. Gives their
/// way, in the shortest steps of a simulation that does not crawl.
double take_shortest_steps(Crawl& crawl, int steps, double first, double last) {
  double way = 0;
  for (int step = 1; step <= steps; ++step) {
    way += crawl.factor();
    crawl.notice(crawl.factor(), first + (last - first) * step / steps, 1);
  }
  return way;
}

TEST(Crawl, ALevelTailOfAFifthOfTheLoadingTakesHundredsOfStepsForTwentyThousand) {
  Crawl crawl;
  EXPECT_GT(take_shortest_steps(crawl, 500, 0.08, 0.06), 20'000);
  EXPECT_LT(crawl.factor(), 100);
}

TEST(Crawl, ThePeakAndAJumpKeepTheirShortSteps) {
  Crawl crawl;
  EXPECT_EQ(take_shortest_steps(crawl, 500, 1, 0.99), 500);
  EXPECT_EQ(take_shortest_steps(crawl, 500, 0.99, 0.1), 500);
}

TEST(Crawl, EndsWhenTheStepsGrowByThemselves) {
  Crawl crawl;
  take_shortest_steps(crawl, 500, 0.08, 0.08);
  ASSERT_GT(crawl.factor(), 1);
  for (int step = 0; step < 150; ++step) {
    crawl.notice(300, 0.08, 1);
  }
  EXPECT_EQ(crawl.factor(), 1);
}

}  // namespace
}  // namespace mesofit::fem
