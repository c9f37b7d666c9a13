#include "inference/likelihood.hpp"

#include <gtest/gtest.h>
#include <Eigen/Dense>

#include <cmath>
#include <numbers>

#include "inference/problems.hpp"

namespace mesofit::inference {
namespace {

constexpr int points_of_line = 12;
constexpr double noise_of_line = 0.02;

/// The line a + b x with standard normal priors, which `tests` tests have measured. Their peaks are one.
struct MeasuredLine {
  Observed observed;
  LocalModel local;

  explicit MeasuredLine(const Eigen::VectorXd& values, int tests = 1) {
    observed.values = values;
    local.slopes.resize(values.size(), 2);
    const auto points = static_cast<int>(values.size()) / tests;
    for (int i = 0; i < values.size(); ++i) {
      const double x = (i % points) / (points - 1.0);
      observed.readings.push_back({.series = i / points,
                                   .point = i,
                                   .test = i / points,
                                   .along = x,
                                   .peak = 1,
                                   .noise = noise_of_line,
                                   .points_of_curve = points});
      local.slopes.row(i) << 1, x;
    }
    local.readings.setZero(values.size());
    local.effects = local.slopes;
    local.prior_residuals.setZero(2);
    local.prior_slopes.setIdentity(2, 2);
  }

  [[nodiscard]] Likelihood likelihood(ModelError error) const { return {observed, local, {}, error, 200}; }
};

Eigen::VectorXd wavy_line(double amplitude, int points = points_of_line) {
  const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(points, 0, 1);
  Random random(1);
  return 0.2 + 0.8 * x + amplitude * (9 * x).sin() + noise_of_line * normal_table(points, 1, random).array();
}

double normal_density_of(const Eigen::VectorXd& values, const Eigen::MatrixXd& covariance) {
  return std::exp(-values.dot(covariance.inverse() * values) / 2) /
         std::sqrt((2 * std::numbers::pi * covariance).determinant());
}

Eigen::MatrixXd errors_of_line(const ErrorCase& error) {
  return Eigen::MatrixXd::NullaryExpr(points_of_line, points_of_line, [&](Eigen::Index i, Eigen::Index j) {
    const double r = std::sqrt(5.0) * static_cast<double>(std::abs(i - j)) / (points_of_line - 1) / error.length;
    return std::pow(error.along_curve, 2) * (1 + r + r * r / 3) * std::exp(-r) +
           (i == j ? std::pow(error.noise_factor * noise_of_line, 2) : 0);
  });
}

double chance_of_exact_model(const Likelihood& likelihood) {
  double sum = 0;
  for (const ErrorCase& error : likelihood.budget().cases) {
    sum += error.along_curve == 0 ? error.probability : 0;
  }
  return sum;
}

Eigen::VectorXd mean_of_line(const Likelihood& likelihood) {
  Eigen::VectorXd mean = Eigen::VectorXd::Zero(2);
  for (const stochastic::WeightedNormal& normal : likelihood.normals()) {
    mean += normal.weight * normal.mean;
  }
  return mean;
}

TEST(Likelihood, ThePriorOfTheCasesAddsUpToOne) {
  for (const ModelError error : {ModelError(), ModelError(0), ModelError(0.03)}) {
    for (const bool has_several_tests : {false, true}) {
      double sum = 0;
      std::ranges::for_each(prior_cases(error, has_several_tests), [&](const auto& own) { sum += own.probability; });
      EXPECT_NEAR(sum, 1, 1e-12);
    }
  }
}

TEST(Likelihood, EachCaseIsAsLikelyAsItsEvidenceFromDenseMatricesSays) {
  const MeasuredLine line(wavy_line(0.04));
  const Likelihood likelihood = line.likelihood({});
  // The wave is small enough to pass for a little more noise.
  const std::vector<PossibleSize> factors = prior_of_noise_factors();
  const std::vector<ErrorCase> cases = prior_cases({}, false, {factors[0], factors[1]});
  ASSERT_EQ(likelihood.budget().cases.size(), cases.size());
  Eigen::VectorXd evidences(cases.size());
  for (int i = 0; const ErrorCase& error : cases) {
    evidences[i++] = error.probability *
                     normal_density_of(line.observed.values,
                                       errors_of_line(error) + line.local.slopes * line.local.slopes.transpose());
  }
  for (int i = 0; i < evidences.size(); ++i) {
    EXPECT_NEAR(likelihood.budget().cases[i].probability, evidences[i] / evidences.sum(), 1e-7);
  }
}

TEST(Likelihood, ItIsASumOfNormalDensitiesWhileTheNoiseHidesTheDetail) {
  constexpr double error = 0.025;
  const MeasuredLine line(wavy_line(0.04));
  const Eigen::VectorXd model = line.local.slopes * Eigen::Vector2d(0.22, 0.78);
  double density = 0;
  for (const ErrorCase& own : prior_cases(error, false, prior_of_noise_factors())) {
    density += own.probability * normal_density_of(line.observed.values - model, errors_of_line(own));
  }
  EXPECT_NEAR(line.likelihood(error).log_density(model.transpose())[0], std::log(density), 0.02);
}

TEST(Likelihood, TheResidualsTellHowLargeTheErrorAlongACurveIs) {
  EXPECT_GT(chance_of_exact_model(MeasuredLine(wavy_line(0)).likelihood({})), 0.57);
  EXPECT_LT(chance_of_exact_model(MeasuredLine(wavy_line(0.08)).likelihood({})), 0.05);
  EXPECT_NEAR(MeasuredLine(wavy_line(0.08)).likelihood({}).budget().shares.along_curves, 0.08 / std::numbers::sqrt2,
              0.02);
  EXPECT_EQ(MeasuredLine(wavy_line(0.08)).likelihood(0).budget().shares.along_curves, 0);
}

TEST(Likelihood, TwoTestsThatDisagreeShowAnErrorBetweenThemAndTheirMeanIsReported) {
  const auto of_pair = [](double shift) {
    Eigen::VectorXd values(2 * points_of_line);
    values << wavy_line(0).array() - shift, wavy_line(0).array() + shift;
    return MeasuredLine(values, 2).likelihood({});
  };
  EXPECT_LT(of_pair(0).budget().shares.between_tests, 0.03);
  const Likelihood apart = of_pair(0.2);
  EXPECT_GT(apart.budget().shares.between_tests, 2 * of_pair(0).budget().shares.between_tests);
  EXPECT_NEAR(mean_of_line(apart)[0], 0.2, 0.04);
  EXPECT_TRUE(apart.budget().spread_of_new_test.isApproxToConstant(std::sqrt(1.5) / std::numbers::sqrt2));
}

TEST(Likelihood, AFalseStartDoesNotPassForAnErrorOfTheWholeCurve) {
  Eigen::VectorXd values = wavy_line(0);
  EXPECT_TRUE(MeasuredLine(values).likelihood({}).budget().false_starts.empty());
  values.head(3) += Eigen::Vector3d(0.4, 0.25, 0.1);
  const Likelihood likelihood = MeasuredLine(values).likelihood({});
  EXPECT_EQ(likelihood.budget().false_starts, std::vector{0});
  // Least squares would give the slope 0.52.
  EXPECT_NEAR(mean_of_line(likelihood)[1], 0.8, 0.1);
}

TEST(Likelihood, ANoiseThatIsStatedTooLowDoesNotHideTheModelsError) {
  MeasuredLine line(wavy_line(0.08, 60));
  std::ranges::for_each(line.observed.readings, [](Reading& reading) { reading.noise /= 4; });
  const ErrorShares shares = line.likelihood({}).budget().shares;
  EXPECT_NEAR(shares.noise, noise_of_line, 0.3 * noise_of_line);
  EXPECT_NEAR(shares.along_curves, 0.08 / std::numbers::sqrt2, 0.02);
}

// The three specimens are among the ten, so they add nothing to the mean of those.
TEST(Likelihood, MeansOfUnequalNumbersOfSpecimensDoNotCancelTheirScatter) {
  const Observed observed{
      {{.test = 0, .specimens = 3, .noise = 0.01}, {.series = 1, .test = 0, .specimens = 10, .noise = 0.01}},
      Eigen::Vector2d::Zero()};
  LocalModel local{
      .readings = Eigen::Vector2d::Zero(), .slopes = Eigen::Vector2d::Ones(), .effects = Eigen::Vector2d::Ones()};
  local.prior_residuals.setZero(1);
  local.prior_slopes.setConstant(1, 1, 1e-3);
  const Likelihood likelihood(observed, local, {.of_parameters = Eigen::VectorXd::Constant(1, 0.1)}, 0, 1);
  EXPECT_NEAR(std::abs(likelihood.normals()[0].factor(0, 0)), std::hypot(0.1, 0.01) / std::sqrt(10), 1e-4);
}

// No parameter acts, so the posterior is the prior. In that, a parameter scatters with the probability 0.6 * 0.75.
TEST(SpecimenScatter, ReplicatesThatTellNothingGiveThePriorBackForManyParameters) {
  constexpr int dimensions = 8;
  for (Seed seed = 0; seed < 5; ++seed) {
    Observed observed{
        {{.test = 0, .specimens = 2, .noise = 1}}, Eigen::VectorXd::Zero(1), {{{0}, Eigen::Vector2d(1, -1)}}};
    const SpecimenScatter scatter = learn_scatter(observed, {.effects = Eigen::MatrixXd::Zero(1, dimensions)}, seed);
    // The mean square of a lognormal variable about 0.06 with a logarithmic deviation of one, cut off at 0.5.
    EXPECT_NEAR(scatter.of_parameters.squaredNorm() / dimensions, 0.45 * 0.0188, 0.002);
  }
}

TEST(Likelihood, AFailedModelIsRuledOut) {
  const Eigen::MatrixXd failed = Eigen::MatrixXd::Constant(1, points_of_line, std::nan(""));
  EXPECT_EQ(MeasuredLine(wavy_line(0)).likelihood({}).log_density(failed)[0], -HUGE_VAL);
}

// The curve is (u, u) with a noise of 0.05, and the uniform prior is wide beside that. The integral over u leaves the
// normal density of the two values' difference.
TEST(Likelihood, TheChainsEvidenceIsTheClosedForm) {
  const auto twice = [](const Eigen::VectorXd& u, Random&) -> Eigen::VectorXd { return Eigen::Vector2d(u[0], u[0]); };
  const testing::Problem problem = {1, twice, Eigen::Vector2d(0.05, 0.05), 1, false};
  const Identification found =
      identify(problem.sample(30, 1), problem.measured(Eigen::Vector2d(0.45, 0.55)), testing::as_exact(1));
  EXPECT_NEAR(found.chain.log_evidence,
              std::log(normal_density_of(Eigen::VectorXd::Constant(1, 0.1), Eigen::MatrixXd::Constant(1, 1, 0.005))),
              0.15);
}

}  // namespace
}  // namespace mesofit::inference
