#include "inference/chain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "inference/problems.hpp"
#include "inference/rounds.hpp"

namespace mesofit::inference {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;

/// The largest gap between a marginal cdf of the `draws` and that of the exact posterior of a problem without scatter,
/// which is summed over a grid of `cells` in each direction.
double gap_to_exact(const testing::Problem& problem, const Eigen::VectorXd& curve, const Eigen::MatrixXd& draws,
                    int cells) {
  Random unused(0);
  Eigen::MatrixXd masses = Eigen::MatrixXd::Zero(cells, problem.dimensions);
  Eigen::ArrayXi cell(problem.dimensions);
  for (int index = 0; index < std::pow(cells, problem.dimensions); ++index) {
    for (int parameter = 0, rest = index; parameter < problem.dimensions; ++parameter, rest /= cells) {
      cell[parameter] = rest % cells;
    }
    const Eigen::VectorXd misfit = problem.simulate((cell.cast<double>() + 0.5) / cells, unused) - curve;
    const double mass = std::exp(-misfit.cwiseQuotient(problem.noise).squaredNorm() / 2);
    for (int parameter = 0; parameter < problem.dimensions; ++parameter) {
      masses(cell[parameter], parameter) += mass;
    }
  }
  double gap = 0;
  for (int parameter = 0; parameter < problem.dimensions; ++parameter) {
    for (int edge = 1; edge < cells; ++edge) {
      const double drawn = (cells * draws.col(parameter).array() < edge).cast<double>().mean();
      gap = std::max(gap, std::abs(drawn - masses.col(parameter).head(edge).sum() / masses.col(parameter).sum()));
    }
  }
  return gap;
}

Identification expect_exact_chain(const testing::Problem& problem, int samples, const Eigen::VectorXd& curve, int cells,
                                  int rounds = 1) {
  Simulations simulations = problem.sample(samples, 1);
  Identification result = identify(simulations, problem.measured(curve), testing::as_exact(1));
  for (Seed seed = 2; seed <= rounds; ++seed) {
    fmt::print("before a further round: {:.3f}\n", gap_to_exact(problem, curve, result.chain.posterior.draws, cells));
    const Round round = next_round(result, samples, seed).value();
    problem.add_samples(round.points, seed, simulations);
    result = identify(train(simulations, problem.noise, testing::as_exact(1), round.region), problem.measured(curve),
                      testing::as_exact(1));
  }
  const double gap = gap_to_exact(problem, curve, result.chain.posterior.draws, cells);
  const double of_quick_draws =
      gap_to_exact(problem, curve, draw_quickly(result.predictor, result.mode, 4000, 1).posterior.draws, cells);
  fmt::print("largest gap to the exact cdfs: chain {:.3f}, quick draws {:.3f}, inverse network {:.3f}\n", gap,
             of_quick_draws, gap_to_exact(problem, curve, result.instant.draws, cells));
  EXPECT_TRUE(of_quick_draws < 0.07 || result.chain.two_peaked[0]);
  EXPECT_LT(gap, 0.05);
  EXPECT_TRUE(result.chain.converged);
  return result;
}

// The chain allows for the network's error, so it is exact only where that is small beside the noise. The bar's
// kink takes a further round for that.
TEST(Chain, MatchesTheNearlyNormalPosteriorOfTheBar) {
  const testing::Problem problem = testing::softening_bar();
  Random random(1);
  const Chain chain =
      expect_exact_chain(problem, 200, problem.measure(Eigen::Vector3d(0.4, 0.6, 0.5), random), 120, 2).chain;
  EXPECT_THAT(chain.two_peaked, Each(false));
}

TEST(Chain, MatchesAThinCurvedRidge) {
  const auto product = [](const Eigen::VectorXd& u, Random&) -> Eigen::VectorXd {
    return Eigen::VectorXd::Constant(1, u[0] * u[1]);
  };
  const testing::Problem problem = {2, product, Eigen::VectorXd::Constant(1, 0.005), 1, false};
  const Identification found = expect_exact_chain(problem, 60, Eigen::VectorXd::Constant(1, 0.15), 400);
  const Chain& chain = found.chain;
  const double thickness = std::sqrt(0.005 * 0.005 + found.mode.likelihood.local().errors.network(0, 0));
  const Eigen::ArrayXd products = chain.posterior.draws.rowwise().prod();
  EXPECT_NEAR(std::sqrt((products - 0.15).square().mean()) / thickness, 1, 0.1);
  EXPECT_THAT(chain.two_peaked, Each(false));
}

TEST(Chain, MatchesTwoUnequalPeaksAndTheNextRoundKeepsBoth) {
  const auto hump = [](const Eigen::VectorXd& u, Random&) -> Eigen::VectorXd {
    return Eigen::Vector2d(std::sin(std::numbers::pi * u[0] * u[0]), u[1]);
  };
  const testing::Problem problem = {2, hump, Eigen::Vector2d(0.03, 0.03), 1, false};
  const Identification result = expect_exact_chain(problem, 80, Eigen::Vector2d(0.5, 0.3), 400);
  EXPECT_THAT(result.chain.two_peaked, ElementsAre(true, false));

  Eigen::Matrix2d peaks;
  peaks << std::sqrt(1.0 / 6), 0.3, std::sqrt(5.0 / 6), 0.3;
  EXPECT_EQ(next_round(result, 50, 1).value().region.rows_inside(peaks).size(), 2);
}

TEST(Chain, DisagreesWithAPosteriorThatLiesElsewhereOrIsMuchWider) {
  Random random(1);
  const Eigen::MatrixXd own = 0.5 + 0.02 * normal_table(1000, 3, random).array();
  Eigen::MatrixXd other = normal_table(1000, 3, random) * Eigen::Vector3d(0.02, 0.02, 0.08).asDiagonal();
  other.rowwise() += Eigen::RowVector3d(0.51, 0.55, 0.5);
  EXPECT_THAT(disagreements(summarise_draws(own), summarise_draws(other)), ElementsAre(false, true, true));
}

TEST(Chain, ScatterThatFarMorePointsThanSimulationsShareDoesNotAverageOut) {
  const auto line = [](const Eigen::VectorXd& u, Random& random) -> Eigen::VectorXd {
    return (u[0] + 0.05 * random.normal()) * Eigen::VectorXd::LinSpaced(2000, 0, 1);
  };
  const testing::Problem problem = {1, line, Eigen::VectorXd::Constant(2000, 0.02)};
  const Measurement measurement = problem.measured(Eigen::VectorXd::LinSpaced(2000, 0, 0.5));
  const Chain chain = identify(problem.sample(60, 1), measurement, testing::as_exact()).chain;
  EXPECT_NEAR(chain.posterior.mean[0], 0.5, 0.025);
  EXPECT_NEAR(prior_std * chain.posterior.relative_width[0] / 0.05, 1, 0.25);
}

void expect_quiet_chains(const char* name, const testing::Problem& problem, int samples) {
  constexpr int designs = 4;
  constexpr int truths = 25;
  constexpr double share = 1.0 / (designs * truths);
  Eigen::VectorXd coverage = Eigen::VectorXd::Zero(problem.dimensions);
  Eigen::VectorXd log_widths = coverage;
  Eigen::Vector3d alarms = Eigen::Vector3d::Zero();
  for (Seed seed = 1; seed <= designs; ++seed) {
    const auto models = problem.trained(samples, seed);
    Random random(derive_seed(seed, "fresh"));
    for (Seed trial = 0; trial < truths; ++trial) {
      const Eigen::VectorXd truth = problem.draw_truth(random);
      const Identification result =
          identify(models, problem.measured(problem.measure(truth, random)), testing::as_exact(trial));
      const Chain& chain = result.chain;
      coverage += share * testing::holds_truth(chain.posterior, truth);
      log_widths.array() +=
          share * chain.posterior.relative_width.cwiseQuotient(result.instant.relative_width).array().log();
      alarms[0] += chain.converged ? 0 : share;
      alarms[1] += std::ranges::count(disagreements(chain.posterior, result.instant), true) > 0 ? share : 0;
      alarms[2] += std::ranges::count(chain.two_peaked, true) > 0 ? share : 0;
    }
  }
  const Eigen::VectorXd widths = log_widths.array().exp();
  fmt::print(
      "{}, {} samples: coverage {:.2f}; width over the network's {:.2f}; unconverged, disagreeing, two-peaked "
      "{:.2f}\n",
      name, samples, fmt::join(coverage, " "), fmt::join(widths, " "), fmt::join(alarms, " "));
  EXPECT_NEAR(coverage.mean(), 0.9, 0.06);
  EXPECT_LE(std::max(alarms[0], alarms[2]), 0.051);
}

TEST(ChainValidation, OnTheBarItCoversAndRarelyRaisesAnAlarm) {
  expect_quiet_chains("bar", testing::softening_bar(), 100);
  testing::Problem means = testing::scattering_bar();
  means.specimens = 4;
  means.prior = testing::correlated_pair(3, 1, 2, 0.7);
  expect_quiet_chains("correlated scattering bar, 4 specimens", means, 100);
}

TEST(ChainValidation, OnTheMockItCoversAndRarelyRaisesAnAlarm) {
  expect_quiet_chains("mock", testing::mesoscale_mock(), 60);
  expect_quiet_chains("mock", testing::mesoscale_mock(), 200);
}

TEST(ChainValidation, WithTwoThousandPointsItCoversAndRarelyRaisesAnAlarm) {
  expect_quiet_chains("mock at 2000 points", testing::mesoscale_mock(2000), 100);
}

}  // namespace
}  // namespace mesofit::inference
