#include "inference/specimen_means.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <vector>

#include "inference/exact_bar.hpp"
#include "inference/problems.hpp"
#include "inference/rounds.hpp"
#include "networks/standardisation.hpp"

namespace mesofit::inference {
namespace {

/// Three curves of two points, (u, u) each. The first two scatter by 0.04, both points alike.
Simulations three_tests(std::vector<int> specimens, int samples = 100) {
  const auto simulate = [](const Eigen::VectorXd& u, Random& random) -> Eigen::VectorXd {
    Eigen::VectorXd curves = Eigen::VectorXd::Constant(6, u[0]);
    curves.head(2).array() += 0.04 * random.normal();
    curves.segment(2, 2).array() += 0.04 * random.normal();
    return curves;
  };
  const Simulations single = testing::Problem{1, simulate, Eigen::VectorXd::Ones(6)}.sample(samples, 1);
  return {single.parameters, single.curves, {2, 2, 2}, std::move(specimens), {true, true, false}};
}

TEST(SpecimenMeans, OnlyRandomCurvesOfSeveralSpecimensChangeAndAllNoiseShrinks) {
  const Simulations simulations = three_tests({4, 1, 9});
  const Eigen::VectorXd noise = Eigen::VectorXd::Constant(6, 0.06);
  const ForwardModel forward(simulations, noise_of_means(simulations, noise), networks::make_folds(100, 5, 1), 1);
  const SpecimenMeans means = specimen_means(simulations, noise, forward);
  EXPECT_TRUE(means.noise(std::vector{0, 2, 4}).isApprox(Eigen::Vector3d(0.03, 0.06, 0.02)));
  EXPECT_EQ(means.simulations.curves.rightCols(4), simulations.curves.rightCols(4));
  EXPECT_NEAR(networks::column_rms(means.simulations.curves.col(0) - simulations.parameters)[0], 0.02, 0.004);
}

TEST(SpecimenMeans, ThePosteriorOfOneCurveNarrowsAsTheClosedFormSays) {
  // The closed form has no error of the network, which must be small beside a sixteenth of the variance.
  constexpr int samples = 600;
  const Eigen::Vector2d noise(0.04, 0.04);
  for (const int specimens : {1, 4, 16}) {
    const Simulations all = three_tests({}, samples);
    const Simulations first = {all.parameters, all.curves.leftCols(2), {}, {specimens}};
    const Identification found =
        identify(first, testing::measured_curve(Eigen::Vector2d(0.5, 0.5), noise, specimens), testing::as_exact(1));
    for (const Posterior& posterior : {found.instant, found.posterior()}) {
      EXPECT_NEAR(prior_std * posterior.relative_width[0] / (0.04 * std::sqrt(1.5 / specimens)), 1, 0.2) << specimens;
    }
  }
}

/// Against true means of 1, 4 and 16 specimens. `narrowing` is set to the widths for 16 over those for one.
void expect_honest_means(const char* name, testing::Problem problem, int samples, int designs,
                         Eigen::VectorXd& narrowing) {
  Eigen::VectorXd single;
  for (const int specimens : {1, 4, 16}) {
    problem.specimens = specimens;
    Eigen::VectorXd coverage = Eigen::VectorXd::Zero(problem.dimensions);
    Eigen::VectorXd width = coverage;
    Eigen::VectorXd error = coverage;
    double alarms = 0;
    for (Seed seed = 1; seed <= designs; ++seed) {
      const auto models = problem.trained(samples, seed);
      const testing::Score score = score_on_fresh_curves(problem, *models, 200, derive_seed(seed, "fresh"));
      coverage += score.coverage / designs;
      width += score.width / designs;
      error += score.rms_error / designs;
      alarms += score.false_alarms / designs;
    }
    single = specimens == 1 ? width : single;
    narrowing = width.cwiseQuotient(single);
    fmt::print("{}, {} samples, {} specimens: coverage {:.2f}; width over one's {:.2f}; error {:.4f}; flagged {:.3f}\n",
               name, samples, specimens, fmt::join(coverage, " "), fmt::join(narrowing, " "), fmt::join(error, " "),
               alarms);
    EXPECT_GE(coverage.minCoeff(), 0.83);
    if (samples < 100 && coverage.maxCoeff() > 0.96) {
      fmt::print("EXPECTED MISS: with so few samples, the allowance for the network's error is too generous\n");
    }
    EXPECT_LE(coverage.maxCoeff(), samples < 100 ? 0.98 : 0.96);
    EXPECT_LE(alarms, 0.02);
  }
}

/// The widths for sixteen specimens over those for one, against the same ratio of the exact posterior.
/// `known_misses` has the ratio that was measured for each parameter that is known to narrow too little.
void expect_narrowing_like_the_exact_posterior(const char* name, bool scatters,
                                               const std::map<int, double>& known_misses) {
  constexpr int curves = 150;
  // Of the networks' ratio over three designs and of the chains' over so many curves, each has an error near 5 %.
  constexpr double allowance = 1.15;
  Eigen::VectorXd narrowing;
  expect_honest_means(name, scatters ? testing::scattering_bar() : testing::softening_bar(), 200, 3, narrowing);
  const Eigen::Vector3d exact = testing::exact_widths_of_bar(scatters, 16, curves)
                                    .cwiseQuotient(testing::exact_widths_of_bar(scatters, 1, curves));
  fmt::print("{}: the exact posterior narrows to {:.3f}, the networks' to {:.3f}\n", name, fmt::join(exact, " "),
             fmt::join(narrowing, " "));
  for (int parameter = 0; parameter < 3; ++parameter) {
    const auto miss = known_misses.find(parameter);
    if (miss == known_misses.end()) {
      EXPECT_LT(narrowing[parameter], allowance * exact[parameter]) << parameter;
      continue;
    }
    fmt::print("EXPECTED MISS: parameter {} narrows to {:.2f}, where the exact posterior gives {:.2f}\n", parameter,
               narrowing[parameter], exact[parameter]);
    EXPECT_LT(narrowing[parameter], 1.05 * miss->second) << "the miss has grown";
    EXPECT_GT(narrowing[parameter], 1.05 * exact[parameter]) << "the miss is mended: take it off the list";
  }
}

TEST(SpecimenMeansValidation, IntervalsOfTheBarNarrowAndCoverWithAndWithoutScatter) {
  expect_narrowing_like_the_exact_posterior("bar", false, {{0, 0.53}, {1, 0.37}, {2, 0.35}});
  expect_narrowing_like_the_exact_posterior("scattering bar", true, {{0, 0.49}, {1, 0.48}, {2, 0.62}});
}

// As `identify` does it on a costly model.
TEST(SpecimenMeansValidation, ARoundThatPaysNarrowsThemForSixteenSpecimens) {
  constexpr int curves = 30;
  for (const bool scatters : {false, true}) {
    testing::Problem problem = scatters ? testing::scattering_bar() : testing::softening_bar();
    problem.specimens = 16;
    const auto models = problem.trained(200, 1);
    Random random(2);
    Eigen::ArrayXd before = Eigen::Array3d::Zero();
    Eigen::ArrayXd after = before;
    double held = 0;
    int rounds = 0;
    for (Seed seed = 0; seed < curves; ++seed) {
      const Eigen::VectorXd truth = problem.draw_truth(random);
      const Measurement measurement = problem.measured(problem.measure(truth, random));
      const IdentificationOptions options = testing::as_exact(seed);
      Identification found = identify(models, measurement, options);
      before += found.posterior().relative_width.array();
      if (const std::optional<Round> round = next_round(found, 200, seed); round && would_pay(found, *round, 1.5)) {
        Simulations simulations = models->simulations;
        problem.add_samples(round->points, seed, simulations);
        found = identify(train(simulations, measurement.noise, options, round->region), measurement, options);
        ++rounds;
      }
      after += found.posterior().relative_width.array();
      held += testing::holds_truth(found.posterior(), truth).mean() / curves;
    }
    const Eigen::ArrayXd narrowing = after / before;
    fmt::print("{} of {} get a round; it narrows to {:.2f}; coverage {:.2f}\n", rounds, curves,
               fmt::join(narrowing, " "), held);
    EXPECT_LT(narrowing.mean(), 0.9);
    EXPECT_GT(held, 0.8);
  }
}

TEST(SpecimenMeansValidation, IntervalsCoverWhereTheNetworksErrorExceedsTheScatter) {
  testing::Problem problem = testing::scattering_bar(0.1);
  problem.noise /= 10;
  Eigen::VectorXd narrowing;
  expect_honest_means("quiet bar", problem, 60, 4, narrowing);
}

TEST(SpecimenMeansValidation, IntervalsOfTheMockCoverAndThoseOfTheIdleParameterStay) {
  Eigen::VectorXd narrowing;
  for (const int samples : {60, 200}) {
    expect_honest_means("mock", testing::mesoscale_mock(), samples, 3, narrowing);
    EXPECT_GT(narrowing[testing::idle], 0.95);
  }
}

}  // namespace
}  // namespace mesofit::inference
