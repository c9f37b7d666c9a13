#include "inference/identification.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <memory>
#include <utility>

#include "core/error.hpp"
#include "inference/problems.hpp"

namespace mesofit::inference {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// The curve (u0, u0 + u1, u0 + u1, 0) with a noise of 0.04; u2 is idle. Away from the ends of the prior the posterior
/// of (u0, u1) is normal, with the covariance 0.04^2 (A'A)^-1 = 0.04^2 [1, -1; -1, 1.5].
testing::Problem linear_problem() {
  const auto simulate = [](const Eigen::VectorXd& u, Random&) -> Eigen::VectorXd {
    return Eigen::Vector4d(u[0], u[0] + u[1], u[0] + u[1], 0);
  };
  return {.dimensions = 3, .simulate = simulate, .noise = Eigen::VectorXd::Constant(4, 0.04)};
}

/// Its curve at (0.4, 0.6).
Measurement linear_measurement() {
  return linear_problem().measured(Eigen::Vector4d(0.4, 1, 1, 0));
}

Identification identify_linear(const Measurement& measurement) {
  static const std::shared_ptr<const TrainedModels> models = linear_problem().trained(120, 1);
  return identify(models, measurement, testing::as_exact());
}

Eigen::VectorXd best_fit_of(const Identification& found, const Measurement& measurement = linear_measurement()) {
  return corrected_best_fit(found, measurement, {});
}

TEST(Identification, ThePosteriorOfALinearModelIsTheExactOne) {
  const Posterior posterior = identify_linear(linear_measurement()).posterior();
  const Eigen::MatrixXd covariance = testing::covariance_of(posterior.draws);
  EXPECT_NEAR(posterior.mean[0], 0.4, 0.01);
  EXPECT_NEAR(posterior.mean[1], 0.6, 0.01);
  EXPECT_NEAR(std::sqrt(covariance(0, 0)) / 0.04, 1, 0.15);
  EXPECT_NEAR(std::sqrt(covariance(1, 1) / 1.5) / 0.04, 1, 0.15);
  EXPECT_NEAR(correlation_of(covariance)(0, 1), -1 / std::sqrt(1.5), 0.07);
}

TEST(Identification, AnIdleParameterGetsItsPriorBack) {
  const Identification result = identify_linear(linear_measurement());
  EXPECT_THAT(result.posterior().verdicts, ElementsAre(Verdict::yes, Verdict::yes, Verdict::no));
  EXPECT_NEAR(result.instant.mean[2], 0.5, 1e-6);
  EXPECT_NEAR(result.instant.relative_width[2], 1, 1e-6);
  // These are within three standard errors of a thousand independent draws.
  EXPECT_NEAR(result.posterior().mean[2], 0.5, 0.028);
  EXPECT_NEAR(result.posterior().relative_width[2], 1, 0.043);
  EXPECT_NEAR(best_fit_of(result)[2], result.posterior().mean[2], 1e-3);
}

TEST(Identification, TheRelevanceIsEachParametersShareOfTheCurvesVariance) {
  const Eigen::VectorXd relevance = identify_linear(linear_measurement()).models->forward.relevance();
  EXPECT_LT((relevance - Eigen::Vector3d(0.6, 0.4, 0)).norm(), 0.03);
}

TEST(Identification, DrawsAndBestFitStayInsideThePriorForACurveFarOutside) {
  for (const double factor : {-1e6, 0.0, 3.0, 1e6}) {
    Measurement measurement = linear_measurement();
    measurement.values *= factor;
    const Identification result = identify_linear(measurement);
    EXPECT_TRUE((result.instant.draws.array() >= 0 && result.instant.draws.array() <= 1).all());
    EXPECT_TRUE((result.chain.posterior.draws.array() >= 0 && result.chain.posterior.draws.array() <= 1).all());
    const Eigen::ArrayXd best = best_fit_of(result, measurement);
    EXPECT_TRUE((best >= 0 && best <= 1).all());
    EXPECT_EQ(result.plausibility.outside_model, factor != 0);
  }
}

TEST(BestFit, ACorrectionOfTheCurveMovesThePointTheOtherWay) {
  const Identification result = identify_linear(linear_measurement());
  EXPECT_LT((best_fit_of(result).head(2) - Eigen::Vector2d(0.4, 0.6)).norm(), 0.005);
  const Eigen::VectorXd corrected = corrected_best_fit(result, linear_measurement(), Eigen::Vector4d(0, 0.1, 0.1, 0));
  EXPECT_LT((corrected.head(2) - Eigen::Vector2d(0.4, 0.5)).norm(), 0.005);
}

TEST(BestFit, OfTwoPointsThatDisagreeItFollowsTheWeightedMean) {
  Measurement measurement = linear_measurement();
  measurement.values[2] = 1.2;
  measurement.weights = Eigen::Vector4d(1, 3, 1, 1);
  EXPECT_NEAR(best_fit_of(identify_linear(measurement), measurement).head(2).sum(), 1.05, 0.005);
}

TEST(ForwardModel, SeparatesTheMeanCurveFromCorrelatedScatter) {
  const auto simulate = [](const Eigen::VectorXd& u, Random& random) -> Eigen::VectorXd {
    const double shared = 0.03 * random.normal();
    return Eigen::Vector2d(std::sin(3 * u[0]) + shared, u[0] + shared + 0.04 * random.normal());
  };
  const testing::Problem problem = {.dimensions = 1, .simulate = simulate, .noise = Eigen::Vector2d(0.01, 0.01)};
  const ForwardModel forward(problem.sample(300, 1), problem.noise, networks::make_folds(300, 5, 1), 1);
  const Eigen::VectorXd point = Eigen::VectorXd::Constant(1, 0.5);
  const CurvePrediction prediction = forward.predict(point);
  EXPECT_LT((prediction.mean - Eigen::Vector2d(std::sin(1.5), 0.5)).norm(), 0.015);
  EXPECT_TRUE(prediction.std.isApprox(Eigen::Vector2d(0.03, 0.05), 0.12));
  EXPECT_NEAR(correlation_of(forward.predictive_covariance(point))(0, 1), 0.6, 0.1);
}

TEST(Identification, TheSeedAloneDecidesTheResultAlsoWithTheFewestSimulations) {
  const Simulations simulations = linear_problem().sample(least_simulations, 1);
  const Identification first = identify(simulations, linear_measurement(), {.seed = 7});
  const Identification second = identify(simulations, linear_measurement(), {.seed = 7});
  EXPECT_EQ(first.instant.draws, second.instant.draws);
  EXPECT_EQ(first.chain.posterior.draws, second.chain.posterior.draws);
  EXPECT_EQ(best_fit_of(first), best_fit_of(second));
  EXPECT_NEAR(first.instant.mean[0], 0.4, 0.05);
}

TEST(Identification, ACurveThatNeverChangesIdentifiesNothing) {
  Simulations simulations = linear_problem().sample(30, 1);
  simulations.curves.rowwise() = linear_measurement().values.transpose();
  const Identification result = identify(simulations, linear_measurement());
  EXPECT_THAT(result.instant.verdicts, ElementsAre(Verdict::no, Verdict::no, Verdict::no));
  EXPECT_THAT(result.chain.posterior.verdicts, ElementsAre(Verdict::no, Verdict::no, Verdict::no));
  const CurvePrediction prediction = result.models->forward.predict(best_fit_of(result));
  EXPECT_TRUE(prediction.mean.isApprox(linear_measurement().values, 1e-6));
  EXPECT_TRUE(prediction.std.isZero(1e-6));
  EXPECT_FALSE(result.plausibility.outside_model);
}

TEST(Identification, OnePointWithNextToNoNoiseGivesOneParameter) {
  const Eigen::MatrixXd parameters = stochastic::latin_hypercube(40, 1, 1);
  const Simulations simulations = {.parameters = parameters, .curves = 1e9 * parameters.array().exp()};
  const Measurement measurement =
      testing::measured_curve(Eigen::VectorXd::Constant(1, 1e9 * std::exp(0.3)), Eigen::VectorXd::Ones(1));
  const Identification result = identify(simulations, measurement, testing::as_exact());
  EXPECT_NEAR(result.instant.mean[0], 0.3, 1e-3);
  EXPECT_NEAR(result.chain.posterior.mean[0], 0.3, 1e-3);
  EXPECT_NEAR(best_fit_of(result, measurement)[0], 0.3, 1e-3);
}

TEST(Surrogate, NetworksFromTheShelfAreNotTrainedAgainAndAnswerAlike) {
  std::map<int, std::vector<double>> stored;
  int steps = 0;
  const IdentificationOptions options{
      .shelf = {.find = [&](int fold) { return stored.contains(fold) ? &stored[fold] : nullptr; },
                .put = [&](int fold, const std::vector<double>& numbers) { stored[fold] = numbers; }},
      .watch = {[&](double /*share*/) { ++steps; }}};
  const testing::Problem problem = testing::softening_bar();
  const Simulations simulations = problem.sample(30, 1);
  const Surrogate trained = train_surrogate(simulations, problem.noise, options);
  EXPECT_GT(std::exchange(steps, 0), 100);
  const Surrogate read = train_surrogate(simulations, problem.noise, options);
  EXPECT_EQ(steps, 0);
  EXPECT_EQ(read.forward.mean(simulations.parameters), trained.forward.mean(simulations.parameters));
}

TEST(Identification, UnusableInputIsRefusedWithItsCause) {
  const auto expect_refusal = [](const Simulations& simulations, const Measurement& measurement, const char* cause) {
    EXPECT_THAT([&] { (void)identify(simulations, measurement, testing::as_exact()); },
                ThrowsMessage<RunError>(HasSubstr(cause)));
  };
  const Simulations good = linear_problem().sample(20, 1);
  const auto [values, noise, weights, series] = linear_measurement();
  expect_refusal(linear_problem().sample(11, 1), {values, noise, {}, series}, "11 simulations succeeded");
  expect_refusal({good.parameters, good.curves / 0.0}, {values, noise, {}, series}, "not finite");
  expect_refusal({good.parameters, good.curves, {1, 2}}, {values, noise, {}, series}, "belong to one curve");
  expect_refusal({good.parameters, good.curves, {2, 2}, {4, 0}}, {values, noise, {}, series}, "one specimen or more");
  expect_refusal({good.parameters, good.curves, {2, 2}, {4}}, {values, noise, {}, series}, "one specimen or more");
  expect_refusal({good.parameters, good.curves, {2, 2}, {}, {true}}, {values, noise, {}, series}, "random or not");
  expect_refusal({good.parameters, good.curves, {}, {}, {}, testing::correlated_pair(2, 0, 1, 0.5)},
                 {values, noise, {}, series}, "correlations");
  expect_refusal(good, {values.head(3), noise, {}, series}, "measured value");
  expect_refusal(good, {values, 0 * noise, {}, series}, "positive noise");
  expect_refusal(good, {values, noise, -noise, series}, "weight");
}

}  // namespace
}  // namespace mesofit::inference
