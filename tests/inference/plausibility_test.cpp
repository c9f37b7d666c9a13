#include "inference/plausibility.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>

#include "inference/problems.hpp"

namespace mesofit::inference {
namespace {

using Distortion = std::function<Eigen::VectorXd(Eigen::VectorXd curve)>;

Eigen::VectorXd unchanged(Eigen::VectorXd curve) {
  return curve;
}

Eigen::VectorXd tripled(Eigen::VectorXd curve) {
  return curve *= 3;
}

/// From the peak on, it rises by another 30 % instead of falling.
Eigen::VectorXd hardening(Eigen::VectorXd curve) {
  int peak = 0;
  const double strength = curve.maxCoeff(&peak);
  const int rest = static_cast<int>(curve.size()) - peak;
  curve.tail(rest).setLinSpaced(strength, 1.3 * strength);
  return curve;
}

/// Adds a wave whose root mean square is 3 % of the peak.
Eigen::VectorXd biased(Eigen::VectorXd curve) {
  const Eigen::VectorXd wave = Eigen::ArrayXd::LinSpaced(curve.size(), 0, 3 * std::numbers::pi).sin();
  return curve += 0.03 * curve.maxCoeff() * std::sqrt(curve.size()) * wave.normalized();
}

/// Of noisy curves from all over the prior.
double share_flagged(const testing::Problem& problem, const TrainedModels& models, const Distortion& distort,
                     Seed seed = 0) {
  constexpr int count = 200;
  Random random(derive_seed(seed, "distorted curves"));
  testing::Problem distorted = problem;
  distorted.simulate = [&](const Eigen::VectorXd& point, Random& specimen) {
    return distort(problem.simulate(point, specimen));
  };
  int flagged = 0;
  for (int trial = 0; trial < count; ++trial) {
    const Eigen::VectorXd curve = distorted.measure(testing::draw_from_prior(problem.dimensions, random), random);
    flagged += models.plausibility_test.value().judge(models.forward, curve).outside_model ? 1 : 0;
  }
  return static_cast<double>(flagged) / count;
}

TEST(Plausibility, FlagsTripledAndHardeningCurvesButNotTheModelsOwnOrSlightlyBiasedOnes) {
  for (const testing::Problem& problem : {testing::softening_bar(), testing::mesoscale_mock()}) {
    const auto models = problem.trained(60, 1);
    EXPECT_GE(share_flagged(problem, *models, tripled), 0.99);
    EXPECT_GE(share_flagged(problem, *models, hardening), 0.99);
    EXPECT_LE(share_flagged(problem, *models, unchanged), 0.03);
    EXPECT_LE(share_flagged(problem, *models, biased), 0.03);
  }
}

TEST(Plausibility, ASmallCurveBesideALargeOneIsJudgedByItsOwnPeakAndItsWorstPointIsNamed) {
  const auto simulate = [](const Eigen::VectorXd& u, Random&) -> Eigen::VectorXd {
    return (1 + u[0]) * Eigen::Vector4d(1000, 2000, 0.001, 0.002);
  };
  const testing::Problem problem = {.dimensions = 1, .simulate = simulate, .noise = Eigen::Vector4d(1, 1, 1e-6, 1e-6)};
  Simulations simulations = problem.sample(20, 1);
  simulations.curve_sizes = {2, 2};
  simulations.curve_specimens = {1, 1};
  simulations.curve_is_random = {true, true};
  const auto models = train(simulations, problem.noise, testing::as_exact());
  const auto judge = [&](double third) {
    return models->plausibility_test.value().judge(models->forward, Eigen::Vector4d(1500, 3000, third, 0.003));
  };
  EXPECT_FALSE(judge(0.00155).outside_model);
  EXPECT_TRUE(judge(0.001).outside_model);
  EXPECT_EQ(judge(0.001).worst_index, 2);
  EXPECT_LT(judge(0.001).worst_deviation, -3);
}

TEST(Plausibility, WhereTheModelMayErrItStillFlagsTripledAndHardeningCurves) {
  const testing::Problem problem = testing::mesoscale_mock();
  const auto models = train(problem.sample(60, 1), problem.noise, {.seed = 1});
  EXPECT_GE(share_flagged(problem, *models, tripled), 0.99);
  EXPECT_GE(share_flagged(problem, *models, hardening), 0.99);
}

void expect_sound_alarms(const char* name, const testing::Problem& problem, int samples) {
  constexpr int repeats = 5;
  Eigen::Vector4d shares = Eigen::Vector4d::Zero();
  for (Seed seed = 1; seed <= repeats; ++seed) {
    const auto models = problem.trained(samples, seed);
    int next = 0;
    for (const auto distort : {unchanged, biased, tripled, hardening}) {
      shares[next++] += share_flagged(problem, *models, distort, seed) / repeats;
    }
  }
  fmt::print("{}, {} samples: flagged {:.3f} unchanged, {:.3f} biased, {:.3f} tripled, {:.3f} hardening\n", name,
             samples, shares[0], shares[1], shares[2], shares[3]);
  EXPECT_LE(shares.head(2).maxCoeff(), 0.02);
  EXPECT_GE(shares.tail(2).minCoeff(), 0.99);
}

TEST(PlausibilityValidation, FalseAlarmsAndMissesAreRareOverManyDesigns) {
  expect_sound_alarms("bar", testing::softening_bar(), 200);
  expect_sound_alarms("mock", testing::mesoscale_mock(), 200);
  expect_sound_alarms("mock", testing::mesoscale_mock(), 48);
}

}  // namespace
}  // namespace mesofit::inference
