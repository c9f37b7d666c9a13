#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cmath>

#include "inference/problems.hpp"

namespace mesofit::inference {
namespace {

void expect_coverage_and_falling_errors(const testing::Problem& problem) {
  constexpr int designs = 3;
  double error_before = 1;
  for (const int samples : {100, 200, 1000}) {
    Eigen::VectorXd coverage = Eigen::VectorXd::Zero(problem.dimensions);
    Eigen::VectorXd squares = coverage;
    Eigen::VectorXd width = coverage;
    for (Seed seed = 1; seed <= designs; ++seed) {
      const auto models = problem.trained(samples, seed);
      const testing::Score score = score_on_fresh_curves(problem, *models, 200, derive_seed(seed, "fresh"));
      coverage += score.coverage / designs;
      squares += score.rms_error.cwiseAbs2() / designs;
      width += score.width / designs;
    }
    const Eigen::VectorXd error = squares.cwiseSqrt();
    fmt::print("{} samples: error {:.3f}; standard deviation {:.3f}; coverage {:.2f}\n", samples, fmt::join(error, " "),
               fmt::join(width, " "), fmt::join(coverage, " "));
    EXPECT_LT((coverage.array() - 0.9).abs().maxCoeff(), 0.04);
    EXPECT_LT(error.norm(), error_before);
    error_before = error.norm();
  }
}

TEST(StudySizeValidation, TheScatteringBarIsCoveredWithAHundredToAThousandSamples) {
  expect_coverage_and_falling_errors(testing::scattering_bar());
}

TEST(StudySizeValidation, TheMockIsCoveredWithAHundredToAThousandSamples) {
  expect_coverage_and_falling_errors(testing::mesoscale_mock());
}

/// Four tests of the mock beam, each with five parameters of its own.
testing::Problem four_beams() {
  const auto simulate = [beam = testing::mesoscale_mock()](const Eigen::VectorXd& point, Random& random) {
    Eigen::VectorXd curves(120);
    for (Eigen::Index test = 0; test < 4; ++test) {
      curves.segment(30 * test, 30) = beam.simulate(point.segment(5 * test, 5), random);
    }
    return curves;
  };
  return {.dimensions = 20, .simulate = simulate, .noise = Eigen::VectorXd::Constant(120, 20)};
}

/// One whole identification, and its networks on fresh curves.
void expect_sound_large_study(const testing::Problem& problem, int samples) {
  Random random(1);
  const Measurement measurement = problem.measured(problem.measure(problem.draw_truth(random), random));
  const Identification result = identify(problem.sample(samples, 1), measurement, testing::as_exact(1));
  const testing::Score score = score_on_fresh_curves(problem, *result.models, 300, 2);
  fmt::print("coverage {:.2f} to {:.2f}; error {:.3f}; R-hat {:.3f}, effective size {:.0f}\n",
             score.coverage.minCoeff(), score.coverage.maxCoeff(), fmt::join(score.rms_error, " "),
             result.chain.r_hat.maxCoeff(), result.chain.effective_size.minCoeff());
  EXPECT_GE(score.coverage.minCoeff(), 0.83);
  EXPECT_LE(score.coverage.maxCoeff(), 0.96);
  EXPECT_EQ(result.posterior().verdicts[testing::stiffness], Verdict::yes);
  EXPECT_TRUE(result.chain.converged);
}

TEST(StudySizeValidation, SixParametersAreLearnedFromTwoThousandSamples) {
  expect_sound_large_study(testing::mesoscale_mock(), 2000);
}

TEST(StudySizeValidation, TwentyParametersAreLearnedFromSixHundredSamples) {
  expect_sound_large_study(four_beams(), 600);
}

TEST(StudySizeValidation, TwentyParametersAreLearnedFromTwoThousandSamples) {
  expect_sound_large_study(four_beams(), 2000);
}

}  // namespace
}  // namespace mesofit::inference
