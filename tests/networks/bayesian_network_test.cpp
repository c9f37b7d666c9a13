#include "networks/bayesian_network.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cmath>

#include "networks/standardisation.hpp"
#include "stochastic/latin_hypercube.hpp"
#include "support/random_tables.hpp"

namespace mesofit::networks {
namespace {

constexpr double sine_noise = 0.1;

/// Unger's 6.91: y_i = sin(x_i) on [-3, 3], with equally correlated noise. Inputs beyond the outputs are idle.
TrainingSet sines(int samples, int inputs, int outputs, double correlation, Seed seed) {
  Random random(seed);
  const Eigen::MatrixXd x = 6 * stochastic::latin_hypercube(samples, inputs, seed).array() - 3;
  Eigen::MatrixXd noise = std::sqrt(1 - correlation) * normal_table(samples, outputs, random);
  noise.colwise() += std::sqrt(correlation) * normal_table(samples, 1, random).col(0);
  return {.inputs = x, .targets = x.leftCols(outputs).array().sin() + sine_noise * noise.array()};
}

double noise_level(const BayesianNetwork& network) {
  return network.noise_covariance().diagonal().cwiseSqrt().mean();
}

double noise_correlation(const BayesianNetwork& network) {
  const Eigen::MatrixXd correlation = correlation_of(network.noise_covariance());
  return (correlation.sum() - correlation.trace()) / static_cast<double>(correlation.size() - correlation.rows());
}

/// The root-mean-square error of the worst output against the sine without noise.
double sine_error(const BayesianNetwork& network, int inputs, int outputs) {
  const Eigen::MatrixXd x = sines(400, inputs, outputs, 0, 999).inputs;
  return column_rms(network.mean(x).array() - x.leftCols(outputs).array().sin()).maxCoeff();
}

TEST(BayesianNetwork, FindsTheNoiseOf32PointsOfASineWithFewHiddenUnitsOrMany) {
  constexpr int repeats = 10;
  for (const int hidden_units : {5, 30}) {
    double level = 0;
    for (Seed seed = 0; seed < repeats; ++seed) {
      const BayesianNetwork network(sines(32, 1, 1, 0, seed), {.seed = seed, .hidden_units = hidden_units});
      level += noise_level(network) / repeats;
      EXPECT_LT(sine_error(network, 1, 1), sine_noise);
    }
    EXPECT_NEAR(level, sine_noise, 0.01);
  }
}

TEST(BayesianNetwork, FindsTheLevelAndCorrelationOfTheNoiseAndTheIdleInputs) {
  for (const double correlation : {0.0, 0.5, 0.95}) {
    const BayesianNetwork network(sines(256, 5, 3, correlation, 1));
    EXPECT_NEAR(noise_level(network), sine_noise, 0.01);
    EXPECT_NEAR(noise_correlation(network), correlation, 0.1);
    const Eigen::VectorXd relevance = network.input_relevance();
    EXPECT_LT(relevance.tail(2).maxCoeff(), 0.01 * relevance.head(3).minCoeff());
  }
}

TEST(BayesianNetwork, WithoutHiddenUnitsItsDoubtIsThatOfALeastSquaresLine) {
  constexpr int samples = 100;
  Random random(1);
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(samples, -1, 1);
  const Eigen::VectorXd y = 3 * x + 0.1 * normal_table(samples, 1, random);
  const double slope = x.dot(y) / x.squaredNorm();
  const double variance = (y.array() - y.mean() - slope * x.array()).square().sum() / (samples - 2);

  const BayesianNetwork network({.inputs = x, .targets = y}, {.hidden_units = 0});
  const Eigen::RowVectorXd far = Eigen::RowVectorXd::Constant(1, 10);
  EXPECT_NEAR(network.mean(far)(0, 0), y.mean() + 10 * slope, 0.02);
  EXPECT_NEAR(network.noise_covariance()(0, 0) / variance, 1, 0.02);
  EXPECT_NEAR(network.predictive_covariance(far)(0, 0) / variance, 1 + 1.0 / samples + 100 / x.squaredNorm(), 0.1);
}

TEST(BayesianNetwork, FourCopiesWeightedAQuarterTeachAsMuchAsOneRow) {
  const TrainingSet once = sines(32, 1, 1, 0, 1);
  const BayesianNetwork plain(once, {.hidden_units = 3});
  const BayesianNetwork copied({.inputs = once.inputs.replicate(4, 1),
                                .targets = once.targets.replicate(4, 1),
                                .weights = Eigen::VectorXd::Constant(128, 0.25)},
                               {.hidden_units = 3});
  const Eigen::RowVectorXd input = Eigen::RowVectorXd::Constant(1, 1);
  EXPECT_TRUE(copied.mean(input).isApprox(plain.mean(input), 1e-4));
  EXPECT_TRUE(copied.model_covariance(input).isApprox(plain.model_covariance(input), 1e-3));
}

TEST(SineValidation, TenSinesGiveTheirNoiseLevelAndCorrelation) {
  constexpr int repeats = 5;
  for (const double correlation : {0.0, 0.5, 0.95}) {
    double level = 0;
    double found = 0;
    for (Seed seed = 1; seed <= repeats; ++seed) {
      const BayesianNetwork network(sines(256, 10, 10, correlation, seed), {.seed = seed, .hidden_units = 20});
      level += noise_level(network) / repeats;
      found += noise_correlation(network) / repeats;
      EXPECT_LT(sine_error(network, 10, 10), sine_noise);
    }
    fmt::print("correlation {}: found {:.3f}, noise {:.4f}\n", correlation, found, level);
    EXPECT_NEAR(level, sine_noise, 0.01);
    EXPECT_NEAR(found, correlation, 0.05);
  }
}

TEST(SineValidation, InRunningMeansOfSinesTheFirstInputMattersMoreThanTheLastAndIdleOnesLeast) {
  // Unger's 6.94, with two idle inputs added.
  TrainingSet data = sines(1024, 12, 10, 0, 1);
  Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(1024);
  for (int output = 0; output < 10; ++output) {
    const Eigen::ArrayXd sine = data.inputs.col(output).array().sin();
    sum += sine;
    data.targets.col(output).array() += sum / (output + 1) - sine;
  }
  const BayesianNetwork network(data, {.hidden_units = 20});
  const Eigen::VectorXd relevance = network.input_relevance();
  fmt::print("noise {:.4f}, relevance {:.2g}\n", noise_level(network), fmt::join(relevance, " "));
  EXPECT_NEAR(noise_level(network), sine_noise, 0.005);
  EXPECT_GT(relevance[0], relevance[9]);
  EXPECT_LT(relevance.tail(2).maxCoeff(), 0.01 * relevance.head(10).minCoeff());
}

}  // namespace
}  // namespace mesofit::networks
