#include "search/levenberg_marquardt.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <optional>

#include "search/problems.hpp"

namespace mesofit::search {
namespace {

using testing::on_box;

TEST(LevenbergMarquardt, FollowsRosenbrocksValleyToItsEnd) {
  const auto found = levenberg_marquardt(on_box(-2, 2, testing::rosenbrock), Eigen::Vector2d(0.2, 0.75));
  EXPECT_EQ(found.stop_reason, StopReason::converged);
  EXPECT_LT((found.best - Eigen::Vector2d(0.75, 0.75)).norm(), 1e-7);
  EXPECT_LT(found.evaluations, 120);
}

TEST(LevenbergMarquardt, ReachesTheKnownMinimumOfJennrichAndSampsonWhoseResidualsStayLarge) {
  const auto jennrich_sampson = [](const Eigen::VectorXd& x) -> Residuals {
    const Eigen::ArrayXd i = Eigen::ArrayXd::LinSpaced(10, 1, 10);
    return (2 + 2 * i - (i * x[0]).exp() - (i * x[1]).exp()).matrix();
  };
  const auto found = levenberg_marquardt(on_box(0, 1, jennrich_sampson), Eigen::Vector2d(0.3, 0.4));
  EXPECT_NEAR(found.cost, 124.362, 1e-3);
  EXPECT_LT((found.best - Eigen::Vector2d(0.2578, 0.2578)).norm(), 1e-3);
}

TEST(LevenbergMarquardt, StopsOnTheBoundThatCutsOffTheMinimumAndNeverLooksBeyond) {
  const auto inside_only = [](const Eigen::VectorXd& x) {
    EXPECT_LE(x.cwiseAbs().maxCoeff(), 0.5);
    return testing::rosenbrock(x);
  };
  const auto found = levenberg_marquardt(on_box(-0.5, 0.5, inside_only), Eigen::Vector2d(0, 1));
  EXPECT_EQ(found.best[0], 1);
  EXPECT_NEAR(found.best[1], 0.75, 1e-5);
  EXPECT_NEAR(found.cost, 0.25, 1e-8);
}

TEST(LevenbergMarquardt, SolvesALineWhoseNormalEquationsAreSingularToRounding) {
  const auto nearly_singular = [](const Eigen::VectorXd& x) -> Residuals {
    return Eigen::Vector2d(x[0] + x[1] - 1, 1e-9 * (x[0] - 0.2));
  };
  const auto found = levenberg_marquardt(on_box(0, 1, nearly_singular), Eigen::Vector2d(0.9, 0.6));
  EXPECT_NEAR(found.best[0], 0.2, 1e-5);
}

TEST(LevenbergMarquardt, LeavesAnIdleCoordinateWhereItWas) {
  const auto first_only = [](const Eigen::VectorXd& x) -> Residuals { return Eigen::Vector2d(x[0] - 0.2, x[0] - 0.4); };
  const auto found = levenberg_marquardt(on_box(0, 1, first_only), Eigen::Vector2d(0.9, 0.6));
  EXPECT_NEAR(found.best[0], 0.3, 1e-6);
  EXPECT_EQ(found.best[1], 0.6);
}

TEST(LevenbergMarquardt, ShortensAStepIntoARegionWhereTheModelFails) {
  int failures = 0;
  const auto fails_above = [&](const Eigen::VectorXd& x) -> Residuals {
    if (x[0] > 0.6) {
      ++failures;
      return std::nullopt;
    }
    return Eigen::VectorXd::Constant(1, x[0] * x[0] - 0.25);
  };
  const auto found =
      levenberg_marquardt(on_box(0, 1, fails_above), Eigen::VectorXd::Constant(1, 0.1), {.first_radius = 1});
  EXPECT_GT(failures, 0);
  EXPECT_NEAR(found.best[0], 0.5, 1e-7);
}

TEST(LevenbergMarquardt, TakesADifferenceThatFailsOnTheOtherSide) {
  const auto undefined_above = [](const Eigen::VectorXd& x) -> Residuals {
    return Eigen::VectorXd::Constant(1, x[0] > 0.3 ? std::nan("") : x[0] - 0.1);
  };
  const auto found = levenberg_marquardt(on_box(0, 1, undefined_above), Eigen::VectorXd::Constant(1, 0.3));
  EXPECT_NEAR(found.best[0], 0.1, 1e-7);
}

TEST(LevenbergMarquardt, SaysWhyItStoppedEarly) {
  const auto always_fails = [](const Eigen::VectorXd&) -> Residuals { return std::nullopt; };
  const Eigen::Vector2d start(0.2, 0.75);
  EXPECT_EQ(levenberg_marquardt(on_box(0, 1, always_fails), start).stop_reason, StopReason::model_failed);
  EXPECT_EQ(levenberg_marquardt(on_box(-2, 2, testing::rosenbrock), start, {.max_iterations = 2}).stop_reason,
            StopReason::budget_spent);
}

}  // namespace
}  // namespace mesofit::search
