#include "inference/rounds.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "core/error.hpp"
#include "inference/problems.hpp"

namespace mesofit::inference {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Identification identify_in(const Round& round, const Simulations& simulations, const Measurement& measurement,
                           Seed seed = 0) {
  return identify(train(simulations, measurement.noise, testing::as_exact(seed), round.region), measurement,
                  testing::as_exact(seed));
}

/// The curve (u0, 3 u1) with a noise of 0.03; u2 is idle. Measured at (0.3, 0.8).
class Rounds : public ::testing::Test {
 protected:
  testing::Problem problem = {
      3, [](const Eigen::VectorXd& u, Random&) -> Eigen::VectorXd { return Eigen::Vector2d(u[0], 3 * u[1]); },
      Eigen::Vector2d(0.03, 0.03), 1, false};
  Measurement measurement = problem.measured(Eigen::Vector2d(0.3, 2.4));
  Simulations simulations = problem.sample(30, 1);
  Identification found = identify(simulations, measurement, testing::as_exact());
};

TEST_F(Rounds, DoNotCountTheDataTwiceAndAnswerInTheWholeCube) {
  Region before = found.models->forward.prior().box();
  for (Seed seed = 1; seed <= 2; ++seed) {
    const Round round = next_round(found, 60, seed).value();
    EXPECT_EQ(round.region.rows_inside(round.points).size(), 60);
    EXPECT_TRUE((round.region.lower.array() >= before.lower.array()).all());
    EXPECT_TRUE((round.region.upper.array() <= before.upper.array()).all());
    before = round.region;
    problem.add_samples(round.points, seed, simulations);
    found = identify_in(round, simulations, measurement);
  }
  EXPECT_LT(before.upper[1] - before.lower[1], 0.1);

  for (const Posterior& posterior : {found.instant, found.posterior()}) {
    EXPECT_NEAR(posterior.mean[0], 0.3, 0.01);
    EXPECT_NEAR(posterior.mean[1], 0.8, 0.003);
    EXPECT_NEAR(posterior.relative_width[2], 1, 0.03);
    EXPECT_THAT(posterior.verdicts, ElementsAre(Verdict::yes, Verdict::yes, Verdict::no));
  }
  EXPECT_NEAR(prior_std * found.posterior().relative_width[0] / 0.03, 1, 0.1);
  EXPECT_NEAR(prior_std * found.posterior().relative_width[1] / 0.01, 1, 0.1);
  // The idle parameter stays at the mean of the draws, which is the prior's but for chance.
  const Eigen::Vector3d best(0.3, 0.8, found.posterior().mean[2]);
  EXPECT_LT((corrected_best_fit(found, measurement, {}) - best).norm(), 0.005);
  EXPECT_LT((found.plausibility.nearest_point.head(2) - Eigen::Vector2d(0.3, 0.8)).norm(), 0.005);
  EXPECT_NEAR(corrected_best_fit(found, measurement, Eigen::Vector2d(0.05, 0))[0], 0.25, 0.005);
  EXPECT_NEAR(found.models->forward.predict(Eigen::Vector3d(0.35, 0.81, 0.1)).mean[1], 2.43, 0.005);

  const Validation& validation = found.models->inverse.validation();
  EXPECT_TRUE(validation.truth.isApprox(
      simulations.parameters(before.rows_inside(simulations.parameters), Eigen::indexing::all)));
  EXPECT_NEAR(validation.rms_error[1] / 0.01, 1, 0.15);
}

TEST_F(Rounds, ASmallOneGetsARegionWideEnoughToLearnIn) {
  const Round round = next_round(found, 25, 1).value();
  EXPECT_GE(round.region.rows_inside(simulations.parameters).size() + 25, 45);
  EXPECT_EQ(round.points, next_round(found, 25, 1).value().points);
}

TEST_F(Rounds, OneWhoseSimulationsAllFailedIsRefused) {
  const Round round = next_round(found, 60, 1).value();
  EXPECT_FALSE(can_learn(round, simulations));
  EXPECT_THAT([&] { (void)identify_in(round, simulations, measurement); },
              ThrowsMessage<RunError>(HasSubstr("in the region of the round")));
}

TEST_F(Rounds, OnePaysOnlyWhileTheNetworksErrorLimitsTheAnswer) {
  found = identify(problem.sample(200, 1), measurement);
  EXPECT_FALSE(would_pay(found, next_round(found, 60, 1).value(), 1.5));

  testing::Problem bar = testing::softening_bar();
  bar.noise /= 10;
  const Identification rough =
      identify(bar.sample(30, 1), bar.measured(testing::bar_curve(Eigen::Vector3d(0.4, 0.6, 0.5))));
  EXPECT_TRUE(would_pay(rough, next_round(rough, 60, 1).value(), 1.5));
}

TEST_F(Rounds, DataOutsideTheModelGetNone) {
  EXPECT_FALSE(next_round(identify(found.models, problem.measured(3 * measurement.values)), 60, 1).has_value());
}

struct Tally {
  Eigen::VectorXd hits = Eigen::VectorXd::Zero(3);
  Eigen::VectorXd squares = Eigen::VectorXd::Zero(3);

  void add(const Posterior& posterior, const Eigen::VectorXd& truth) {
    hits += testing::holds_truth(posterior, truth);
    squares += (posterior.mean - truth).cwiseAbs2();
  }
};

/// Rounds of 50 samples for each of 300 truths. Returns the errors over those of as many samples in one round.
Eigen::VectorXd expect_honest_rounds(const char* name, const testing::Problem& problem, int further_rounds) {
  constexpr int samples = 50;
  constexpr int designs = 6;
  constexpr int truths = 50;
  Tally rounds;
  Tally at_once;
  int lost = 0;
  for (Seed seed = 1; seed <= designs; ++seed) {
    const auto first = problem.trained(samples, seed);
    const auto large = problem.trained(samples * (1 + further_rounds), seed);
    Random random(derive_seed(seed, "fresh"));
    for (int trial = 0; trial < truths; ++trial) {
      const Eigen::VectorXd truth = problem.draw_truth(random);
      const Measurement measurement = problem.measured(problem.measure(truth, random));
      Simulations simulations = problem.sample(samples, seed);
      Identification found = identify(first, measurement, testing::as_exact(derive_seed(seed, "first", trial)));
      for (int number = 1; number <= further_rounds; ++number) {
        const Seed round_seed = derive_seed(derive_seed(seed, "trial", trial), "round", number);
        if (const std::optional<Round> round = next_round(found, samples, round_seed)) {
          problem.add_samples(round->points, round_seed, simulations);
          found = identify_in(*round, simulations, measurement, round_seed);
        }
      }
      lost += found.models->forward.prior().box().rows_inside(truth.transpose()).empty() ? 1 : 0;
      rounds.add(found.posterior(), truth);
      at_once.add(identify_quickly(*large, measurement, testing::as_exact(trial)).posterior, truth);
    }
  }
  const Eigen::VectorXd coverage = rounds.hits / (designs * truths);
  Eigen::VectorXd ratios = rounds.squares.cwiseQuotient(at_once.squares).cwiseSqrt();
  fmt::print("{}: coverage {:.3f}; error over one round's {:.2f}; {} truths outside their region\n", name,
             fmt::join(coverage, " "), fmt::join(ratios, " "), lost);
  EXPECT_GE(coverage.minCoeff(), 0.83);
  EXPECT_LE(coverage.maxCoeff(), 0.96);
  EXPECT_LE(lost, designs * truths / 60);
  return ratios;
}

TEST(RoundsValidation, OnTheBarTwoFurtherOnesCoverAndLowerTheError) {
  EXPECT_LT(expect_honest_rounds("bar", testing::softening_bar(), 2).mean(), 1);
}

TEST(RoundsValidation, WithLittleNoiseOneMoreLowersEveryError) {
  testing::Problem problem = testing::softening_bar();
  problem.noise /= 10;
  EXPECT_LT(expect_honest_rounds("bar with a tenth of the noise", problem, 1).maxCoeff(), 1);
}

TEST(RoundsValidation, TheyCoverWithACorrelatedPriorAndMeansOfScatteringSpecimens) {
  testing::Problem problem = testing::scattering_bar();
  problem.specimens = 4;
  problem.prior = testing::correlated_pair(3, 1, 2, 0.7);
  expect_honest_rounds("correlated scattering bar, 4 specimens", problem, 1);
}

}  // namespace
}  // namespace mesofit::inference
