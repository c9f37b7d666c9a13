#include "search/evolutionary_search.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <optional>

#include "search/problems.hpp"

namespace mesofit::search {
namespace {

using testing::on_box;

/// The squares add up to sum x^2 + 10 (1 - cos 2 pi x): zero at the origin, with a minimum near every whole number.
Residuals rastrigin(const Eigen::VectorXd& x) {
  Eigen::VectorXd residuals(2 * x.size());
  residuals << x, std::sqrt(20.0) * (std::numbers::pi * x.array()).sin();
  return residuals;
}

TEST(EvolutionarySearch, EscapesTheLocalMinimumThatTrapsADescent) {
  const BatchResiduals residuals = on_box(-20, 20, testing::freudenstein_roth);
  const Eigen::Vector2d start(0.5125, 0.45);
  EXPECT_NEAR(levenberg_marquardt(residuals, start, {.difference_step = 1e-6}).cost, 48.9842, 1e-2);
  for (Seed seed = 0; seed < 10; ++seed) {
    const auto found = evolutionary_search(residuals, 2, {.seed = seed, .starts = {start}});
    EXPECT_LT((found.best - Eigen::Vector2d(0.625, 0.6)).norm(), 1e-7);
  }
}

TEST(EvolutionarySearch, WithPatienceFindsTheLowestOfRastriginsThousandMinima) {
  int successes = 0;
  for (Seed seed = 0; seed < 50; ++seed) {
    const EvolutionarySearchOptions options = {.seed = seed, .max_generations = 1000, .patience = 200};
    successes += evolutionary_search(on_box(-3.5, 6.5, rastrigin), 3, options).cost < 1e-10 ? 1 : 0;
  }
  EXPECT_GE(successes, 45);
}

TEST(EvolutionarySearch, DescendsAStaircaseThatHasNoGradient) {
  const auto staircase = [](const Eigen::VectorXd& x) -> Residuals { return x.array().round().matrix(); };
  for (Seed seed = 0; seed < 10; ++seed) {
    EXPECT_EQ(evolutionary_search(on_box(-7, 13, staircase), 6, {.seed = seed}).cost, 0);
  }
}

TEST(EvolutionarySearch, FindsTheMinimumThoughTheModelFailsInMostOfTheBox) {
  const auto mostly_fails = [](const Eigen::VectorXd& x) -> Residuals {
    return x.minCoeff() < 0.8 ? std::nullopt : testing::rosenbrock(x);
  };
  const auto found = evolutionary_search(on_box(-2, 2, mostly_fails), 2);
  EXPECT_EQ(found.stop_reason, StopReason::converged);
  EXPECT_LT((found.best - Eigen::Vector2d(0.75, 0.75)).norm(), 1e-7);
}

TEST(EvolutionarySearch, ReportsAModelThatFailsEverywhere) {
  const auto always_fails = [](const Eigen::VectorXd&) -> Residuals { return std::nullopt; };
  EXPECT_EQ(evolutionary_search(on_box(0, 1, always_fails), 2).stop_reason, StopReason::model_failed);
}

TEST(EvolutionarySearch, CountsItsEvaluationsAndKeepsItsBudget) {
  int calls = 0;
  const auto counted = [&](const Eigen::VectorXd& x) {
    ++calls;
    return rastrigin(x);
  };
  const auto found = evolutionary_search(on_box(-3.5, 6.5, counted), 6, {.max_evaluations = 300});
  EXPECT_EQ(found.stop_reason, StopReason::budget_spent);
  EXPECT_EQ(found.evaluations, calls);
  EXPECT_EQ(calls, 300);
}

TEST(EvolutionarySearch, TheSeedAloneDecidesThePath) {
  const BatchResiduals residuals = on_box(-3.5, 6.5, rastrigin);
  const auto best_for = [&](Seed seed) {
    return evolutionary_search(residuals, 6, {.seed = seed, .max_generations = 3}).best;
  };
  EXPECT_EQ(best_for(1), best_for(1));
  EXPECT_NE(best_for(1), best_for(2));
}

}  // namespace
}  // namespace mesofit::search
