#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cmath>
#include <memory>

#include "inference/cut_prior.hpp"
#include "inference/problems.hpp"
#include "networks/standardisation.hpp"
#include "stochastic/distribution.hpp"

namespace mesofit::inference {
namespace {

Eigen::MatrixXd normal_scores(const Eigen::MatrixXd& points) {
  return points.unaryExpr(&stochastic::normal_quantile);
}

/// Five normal priors. The first two are correlated by 0.9, and the curve is their values with a noise of 0.3.
/// The third is idle but correlated with the first, by 0.7. The last two are idle, and correlated by -0.8.
Identification identify_normal(const Eigen::Vector2d& values) {
  static const std::shared_ptr<const TrainedModels> models = [] {
    Eigen::MatrixXd correlation = Eigen::MatrixXd::Identity(5, 5);
    correlation.topLeftCorner(3, 3) << 1, 0.9, 0.7, 0.9, 1, 0.63, 0.7, 0.63, 1;
    correlation.bottomRightCorner(2, 2) << 1, -0.8, -0.8, 1;
    const auto simulate = [](const Eigen::VectorXd& u, Random&) -> Eigen::VectorXd { return normal_scores(u.head(2)); };
    const testing::Problem problem = {5, simulate, Eigen::Vector2d(0.3, 0.3),
                                      1, false,    stochastic::Copula(correlation)};
    return problem.trained(150, 1);
  }();
  return identify(models, testing::measured_curve(values, Eigen::Vector2d(0.3, 0.3)), testing::as_exact());
}

TEST(CorrelatedPrior, NetworkAndChainGiveTheConjugatePosterior) {
  // The sum and the difference of the two have the prior variances 1.9 and 0.1, and are learned separately.
  const double of_sum = 1.9 / (1.9 + 0.09);
  const double of_difference = 0.1 / (0.1 + 0.09);
  const double mean = 0.3 * of_sum + 0.3 * of_difference;
  const double variance = 0.09 * (of_sum + of_difference) / 2;

  const Identification result = identify_normal({0.6, 0});
  for (const Posterior& posterior : {result.instant, result.posterior()}) {
    const Eigen::MatrixXd scores = normal_scores(posterior.draws);
    EXPECT_NEAR(scores.col(0).mean(), mean, 0.08);
    EXPECT_NEAR(networks::column_std(scores)[0] / std::sqrt(variance), 1, 0.2);
    EXPECT_NEAR(scores.col(2).mean(), 0.7 * mean, 0.15);
    EXPECT_NEAR(networks::column_std(scores)[2] / std::sqrt(0.51 + 0.49 * variance), 1, 0.2);
    EXPECT_NEAR(correlation_of(testing::covariance_of(scores))(3, 4), -0.8, 0.03);
    EXPECT_EQ(posterior.verdicts[3], Verdict::no);
  }
}

TEST(CorrelatedPrior, AnIdleParameterHasNoRelevanceThoughItIsCorrelatedWithOneThatActs) {
  EXPECT_LT(identify_normal({0, 0}).models->forward.relevance().tail(3).maxCoeff(), 0.01);
}

TEST(CorrelatedPrior, ACurveThatOnlyARuledOutCornerGivesIsOutsideTheModelAndNotFitted) {
  EXPECT_FALSE(identify_normal({1.8, 1.8}).plausibility.outside_model);
  const Identification result = identify_normal({1.8, -1.8});
  EXPECT_TRUE(result.plausibility.outside_model);
  const Eigen::VectorXd best =
      corrected_best_fit(result, testing::measured_curve(Eigen::Vector2d(1.8, -1.8), Eigen::Vector2d(0.3, 0.3)), {});
  EXPECT_GT(result.models->forward.prior().whole().log_density(best), std::log(1e-4));
}

TEST(CutPrior, ItsDrawsAreThoseThatRejectionLeavesAndAreUniformInItsOwnCube) {
  const stochastic::Copula copula = testing::correlated_pair(3, 0, 2, 0.85);
  const Region region = {.lower = Eigen::Vector3d(0.1, 0, 0.7), .upper = Eigen::Vector3d(0.9, 0.8, 0.95)};
  const Eigen::MatrixXd all = copula.correlate(stochastic::latin_hypercube(60000, 3, 1));
  const Eigen::MatrixXd kept = all(region.rows_inside(all), Eigen::indexing::all);

  const CutPrior prior(copula, region, 3);
  const Eigen::MatrixXd draws = prior.draw(4000, 1);
  EXPECT_EQ(region.rows_inside(draws).size(), 4000);
  EXPECT_LT((draws.colwise().mean() - kept.colwise().mean()).norm(), 0.012);
  EXPECT_LT((networks::column_std(draws) - networks::column_std(kept)).norm(), 0.008);

  const Eigen::MatrixXd own = prior.to_own(kept);
  EXPECT_LT((own.colwise().mean().array() - 0.5).abs().maxCoeff(), 0.012);
  EXPECT_LT((networks::column_std(own).array() - prior_std).abs().maxCoeff(), 0.006);
  EXPECT_TRUE(prior.from_own(own).isApprox(kept, 1e-12));
}

TEST(CorrelatedPriorValidation, NetworksCopeWithLognormalPriorsThatAreSteepAtTheEnds) {
  constexpr int designs = 3;
  const auto simulate = [](const Eigen::VectorXd& u, Random&) {
    const Eigen::Array3d factors = (0.2 * normal_scores(u).array()).exp();
    return testing::bar_curve(Eigen::Array3d(1, 1.5, 1.5) * factors - Eigen::Array3d(0.5, 1, 1));
  };
  testing::Problem problem = testing::softening_bar();
  problem.simulate = simulate;
  problem.prior = testing::correlated_pair(3, 1, 2, 0.7);

  Eigen::VectorXd coverage = Eigen::VectorXd::Zero(3);
  Eigen::VectorXd errors = Eigen::VectorXd::Zero(3);
  double alarms = 0;
  for (Seed seed = 1; seed <= designs; ++seed) {
    const auto models = problem.trained(200, seed);
    const testing::Score score = score_on_fresh_curves(problem, *models, 200, derive_seed(seed, "fresh"));
    coverage += score.coverage / designs;
    alarms += score.false_alarms / designs;

    // The forward model's error over the curves' variation: in the middle, the outer 5 % and the outer 0.5 %.
    const Simulations fresh = problem.sample(4000, 100 + seed);
    const Eigen::ArrayXd squares = (models->forward.mean(fresh.parameters) - fresh.curves).rowwise().squaredNorm();
    const Eigen::ArrayXd rim = 0.5 - (fresh.parameters.array() - 0.5).abs().rowwise().maxCoeff();
    const auto error_in = [&](double from, double to) {
      const Eigen::ArrayXd chosen = (rim >= from && rim < to).cast<double>();
      return std::sqrt((chosen * squares).sum() / chosen.sum()) / networks::column_std(fresh.curves).norm();
    };
    errors += Eigen::Vector3d(error_in(0.05, 1), error_in(0.005, 0.05), error_in(0, 0.005)) / designs;
  }
  fmt::print("coverage {:.2f}; flagged {:.3f}; forward error {:.3f}\n", fmt::join(coverage, " "), alarms,
             fmt::join(errors, " "));
  EXPECT_GE(coverage.minCoeff(), 0.83);
  EXPECT_LE(coverage.maxCoeff(), 0.96);
  EXPECT_LE(alarms, 0.02);
  EXPECT_LT(errors.head(2).maxCoeff(), 0.1);
}

}  // namespace
}  // namespace mesofit::inference
