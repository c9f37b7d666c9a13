#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "inference/coverage.hpp"
#include "inference/problems.hpp"

namespace mesofit::inference {
namespace {

using testing::Score;

/// The root-mean-square errors of the exact posterior's mean, 5.8, 0.021 and 0.22, in the unit cube.
Eigen::Vector3d exact_bar_errors() {
  return {5.8 / 100, 0.021 / 2, 0.22 / 2};
}

bool meets_the_bars_targets(const Score& score) {
  const Eigen::ArrayXd hits = (100 * score.coverage).array().round();
  return hits.minCoeff() >= 83 && hits.maxCoeff() <= 96 &&
         score.rms_error.cwiseQuotient(exact_bar_errors()).maxCoeff() <= 1.5;
}

Identification identify_central_mock(const std::shared_ptr<const TrainedModels>& models) {
  const Eigen::VectorXd curve = testing::mock_curve(Eigen::VectorXd::Constant(6, 0.5), Eigen::Vector4d::Zero());
  return identify(models, testing::mesoscale_mock().measured(curve), testing::as_exact(1));
}

TEST(SofteningBar, IntervalsHoldTheTruthAndErrorsAreNearTheExactPosteriors) {
  const testing::Problem problem = testing::softening_bar();
  const Score score = score_on_fresh_curves(problem, *problem.trained(200, 1), 300, 1);
  EXPECT_TRUE(meets_the_bars_targets(score)) << score.coverage << "\n" << score.rms_error;
}

TEST(SofteningBarValidation, MostDesignsMeetTheTargetsOnAHundredFreshCurves) {
  // The exact posterior itself misses the band of 83 to 96 in one design of twenty.
  constexpr int designs = 20;
  const testing::Problem problem = testing::softening_bar();
  int successes = 0;
  Eigen::VectorXd coverage = Eigen::VectorXd::Zero(3);
  Eigen::VectorXd squares = Eigen::VectorXd::Zero(3);
  for (Seed seed = 1; seed <= designs; ++seed) {
    const auto models = problem.trained(200, seed);
    const Score score = score_on_fresh_curves(problem, *models, 100, derive_seed(seed, "fresh"));
    successes += meets_the_bars_targets(score) ? 1 : 0;
    coverage += score.coverage / designs;
    squares += score.rms_error.cwiseAbs2() / designs;
  }
  const Eigen::VectorXd ratios = squares.cwiseSqrt().cwiseQuotient(exact_bar_errors());
  fmt::print("{} of {} designs; coverage {:.3f}; error over the exact posterior's {:.2f}\n", successes, designs,
             fmt::join(coverage, " "), fmt::join(ratios, " "));
  EXPECT_GE(successes, 15);
  EXPECT_LT((coverage.array() - 0.9).abs().maxCoeff(), 0.03);
}

void expect_honest_mock(int samples, int designs) {
  const testing::Problem problem = testing::mesoscale_mock();
  Eigen::VectorXd coverage = Eigen::VectorXd::Zero(6);
  Eigen::VectorXd reported = Eigen::VectorXd::Zero(6);
  double lowest = 1;
  for (Seed seed = 1; seed <= designs; ++seed) {
    const auto models = problem.trained(samples, seed);
    const Score score = score_on_fresh_curves(problem, *models, 300, derive_seed(seed, "fresh"));
    coverage += score.coverage / designs;
    const Identification central = identify_central_mock(models);
    reported += validate(central, testing::as_exact(seed)).coverage / designs;
    lowest = std::min(lowest, score.coverage.minCoeff());

    const Posterior& posterior = central.posterior();
    EXPECT_EQ(posterior.verdicts[testing::stiffness], Verdict::yes);
    EXPECT_EQ(posterior.verdicts[testing::idle], Verdict::no);
  }
  fmt::print("{} samples: coverage {:.3f}, lowest {:.3f}; reported {:.3f}\n", samples, fmt::join(coverage, " "), lowest,
             fmt::join(reported, " "));
  EXPECT_GT(coverage.minCoeff(), 0.85);
  if (coverage.maxCoeff() >= 0.95) {
    fmt::print("EXPECTED MISS: few samples overstate the network's error, so an interval is too wide\n");
  }
  EXPECT_LT(coverage.maxCoeff(), samples < 100 ? 0.97 : 0.95);
  EXPECT_LT((coverage - reported).cwiseAbs().maxCoeff(), 0.07);
  EXPECT_GT(lowest, 0.78);
}

TEST(MesoscaleMock, FewSamplesGiveHonestIntervalsAndShowTheIdleParameter) {
  expect_honest_mock(48, 2);
}

TEST(MesoscaleMockValidation, IntervalsAreHonestAndTheIdleParameterShowsOverManyDesigns) {
  expect_honest_mock(48, 6);
  expect_honest_mock(60, 6);
  expect_honest_mock(200, 3);
}

TEST(MesoscaleMockValidation, TwoStrengthsThatActThroughTheirSumAreWeakAndNegativelyCorrelated) {
  const Posterior posterior = identify_central_mock(testing::mesoscale_mock().trained(200, 1)).posterior();
  const Eigen::MatrixXd correlation = correlation_of(testing::covariance_of(posterior.draws));
  EXPECT_NE(posterior.verdicts[testing::matrix_strength], Verdict::yes);
  EXPECT_NE(posterior.verdicts[testing::interface_strength], Verdict::yes);
  EXPECT_LT(correlation(testing::matrix_strength, testing::interface_strength), -0.5);
}

}  // namespace
}  // namespace mesofit::inference
