#include "stochastic/nataf.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <vector>

#include "stochastic/correlated_pairing.hpp"
#include "stochastic/latin_hypercube.hpp"
#include "stochastic/point_sequences.hpp"
#include "stochastic/ranks.hpp"

namespace mesofit::stochastic {
namespace {

using Family = Distribution::Family;

TEST(Nataf, FollowsTheClosedForms) {
  const Distribution flat = Distribution::uniform(2, 5);
  const Distribution bell = Distribution::with_moments(Family::normal, 1, 3);
  const NatafRelation skewed(Distribution::with_moments(Family::lognormal, 1, 0.5),
                             Distribution::with_moments(Family::lognormal, 10, 10));
  for (const double r : {-1.0, -0.6, 0.2, 0.9, 1.0}) {
    EXPECT_NEAR(NatafRelation(flat, flat).of_values(r), 6 / std::numbers::pi * std::asin(r / 2), 1e-8);
    EXPECT_NEAR(NatafRelation(flat, bell).of_values(r), std::sqrt(3 / std::numbers::pi) * r, 1e-8);
    const double expected = std::expm1(r * std::sqrt(std::log(1.25) * std::log(2.0))) / 0.5;
    EXPECT_NEAR(skewed.of_values(r), expected, 1e-6);
    EXPECT_NEAR(skewed.of_scores(expected), r, 1e-5);
  }
}

TEST(Nataf, TwoExponentialsReachNoLowerThanMoransBound) {
  const Distribution exponential = Distribution::with_moments(Family::gamma, 1, 1);
  EXPECT_NEAR(NatafRelation(exponential, exponential).of_values(-1), 1 - std::numbers::pi * std::numbers::pi / 6, 1e-6);
}

TEST(NearestCorrelationMatrix, IsThatOfHighamsExample) {
  const Eigen::MatrixXd nearest = nearest_correlation_matrix(Eigen::MatrixXd{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}});
  EXPECT_NEAR(nearest(0, 1), 0.7607, 1e-4);
  EXPECT_NEAR(nearest(0, 2), 0.1573, 1e-4);
  EXPECT_NEAR(nearest(1, 1), 1, 1e-14);
  EXPECT_GT(smallest_eigenvalue(nearest), 0);
}

class CorrelatedDesign : public testing::Test {
 protected:
  std::vector<Distribution> marginals{Distribution::uniform(0, 1),
                                      Distribution::with_moments(Family::lognormal, 3, 1.5),
                                      Distribution::with_moments(Family::weibull, 40, 8), Distribution::uniform(2, 3)};
  Eigen::MatrixXd target{{1, 0.7, -0.4, 0}, {0.7, 1, 0, 0}, {-0.4, 0, 1, 0}, {0, 0, 0, 1}};
  Copula copula{Eigen::MatrixXd::NullaryExpr(4, 4, [this](Eigen::Index i, Eigen::Index j) {
    return i == j ? 1 : NatafRelation(marginals[i], marginals[j]).of_scores(target(i, j));
  })};

  [[nodiscard]] double largest_miss(Eigen::MatrixXd points) const {
    for (int column = 0; column < points.cols(); ++column) {
      points.col(column) = points.col(column).unaryExpr([&](double u) { return marginals[column].quantile(u); });
    }
    return (column_correlation(points) - target).cwiseAbs().maxCoeff();
  }
};

TEST_F(CorrelatedDesign, AHypercubeMeetsTheTargetAndKeepsItsStrata) {
  for (Seed seed = 0; seed < 10; ++seed) {
    const Eigen::MatrixXd design = paired_to_follow(copula, marginals, latin_hypercube(100, 4, seed));
    EXPECT_LT(largest_miss(design), 0.01);
    EXPECT_TRUE(design == unit_ranks(design));
  }
}

TEST_F(CorrelatedDesign, AHypercubeOfAnySizeStaysOne) {
  for (int samples = 1; samples < 8; ++samples) {
    const Eigen::MatrixXd design = paired_to_follow(copula, marginals, latin_hypercube(samples, 4, 1));
    EXPECT_TRUE(design == unit_ranks(design));
  }
}

TEST_F(CorrelatedDesign, SequencesTendToTheTarget) {
  EXPECT_LT(largest_miss(copula.correlate(sobol_points(4096, 4, 1))), 0.01);
  EXPECT_LT(largest_miss(copula.correlate(random_points(40000, 4, 1))), 0.02);
}

TEST(Copula, HasTheDensityOfTheBivariateNormalOverItsMarginals) {
  const Copula copula(Eigen::MatrixXd{{1, 0.6}, {0.6, 1}});
  const double exponent = -(0.36 * (1 + 4) - 2 * 0.6 * 1 * -2) / (2 * 0.64);
  EXPECT_NEAR(copula.log_density(Eigen::Vector2d(normal_cdf(1), normal_cdf(-2))), exponent - std::log(0.8), 1e-10);
}

TEST(SobolPoints, APowerOfTwoFillsEachStratumAndEachSquareOnce) {
  const Eigen::MatrixXd points = sobol_points(64, 5, 7);
  EXPECT_LT((points - unit_ranks(points)).cwiseAbs().maxCoeff(), 0.5 / 64);
  Eigen::MatrixXi counts = Eigen::MatrixXi::Zero(8, 8);
  for (const auto& point : points.rowwise()) {
    ++counts(static_cast<int>(8 * point[0]), static_cast<int>(8 * point[1]));
  }
  EXPECT_TRUE(counts.isOnes());
}

TEST(PointSequences, ALongerOneBeginsWithTheShorter) {
  EXPECT_TRUE(sobol_points(50, 3, 1).topRows(20) == sobol_points(20, 3, 1));
  EXPECT_TRUE(random_points(50, 3, 1).topRows(20) == random_points(20, 3, 1));
}

}  // namespace
}  // namespace mesofit::stochastic
