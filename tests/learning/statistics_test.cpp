#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/error.hpp"
#include "learning/dense_algebra.hpp"
#include "learning/error_scale.hpp"
#include "learning/folds.hpp"
#include "learning/principal_components.hpp"
#include "learning/problems.hpp"
#include "learning/width_calibration.hpp"

namespace mesofit::learning {
namespace {

using testing::normal_table;

TEST(Cholesky, InvertsAPositiveDefiniteMatrixAndRefusesAnother) {
  const Cholesky factor(Eigen::MatrixXd{{4, 2}, {2, 10}});
  EXPECT_EQ(factor.lower(), (Eigen::MatrixXd{{2, 0}, {1, 3}}));
  EXPECT_TRUE(factor.inverse().isApprox(Eigen::MatrixXd{{10, -2}, {-2, 4}} / 36));
  EXPECT_TRUE(factor.solve(Eigen::Vector2d(6, 12)).isApprox(Eigen::Vector2d(1, 1)));
  EXPECT_THROW((void)Cholesky(Eigen::MatrixXd{{1, 2}, {2, 1}}).inverse(), RunError);
}

RC_GTEST_PROP(Folds, EachRowIsHeldOutOnceAndTrainsAllOtherFolds, (Seed seed)) {
  const int rows = *rc::gen::inRange(2, 50);
  const int count = *rc::gen::inRange(2, rows + 1);
  const std::vector<Fold> folds = make_folds(rows, count, seed);
  for (int row = 0; row < rows; ++row) {
    int times_held_out = 0;
    for (const Fold& fold : folds) {
      const int held_out = static_cast<int>(std::ranges::count(fold.held_out, row));
      RC_ASSERT(held_out + std::ranges::count(fold.training, row) == 1);
      times_held_out += held_out;
    }
    RC_ASSERT(times_held_out == 1);
  }
}

TEST(PrincipalComponents, FindTheVariancesOfTwoOrthogonalShapesAndRestoreTheTable) {
  constexpr int points = 64;
  const Eigen::MatrixXd scores{{3, 1}, {3, -1}, {-3, 1}, {-3, -1}};
  Eigen::MatrixXd shapes = Eigen::MatrixXd::Constant(2, points, 0.125);
  shapes.bottomRightCorner(1, points / 2) *= -1;
  const Eigen::VectorXd units = Eigen::VectorXd::LinSpaced(points, 1, 1000);
  const Eigen::MatrixXd table = 5 + (scores * shapes * units.asDiagonal()).array();

  const PrincipalComponents components(table, units);
  ASSERT_EQ(components.size(), 2);
  EXPECT_TRUE(components.variances().isApprox(Eigen::Vector2d(9, 1)));
  EXPECT_TRUE(components.expand(components.compress(table)).isApprox(table));
  EXPECT_TRUE(components.compress_noise(units).isIdentity(1e-12));
}

TEST(ErrorScale, FindsAStandardDeviationThatGrowsExponentially) {
  Random random(1);
  const Eigen::MatrixXd features = stochastic::latin_hypercube(4000, 2, 1);
  const Eigen::MatrixXd errors = 0.2 * (2 * features.col(0).array()).exp() * normal_table(4000, 1, random).array();
  const Eigen::MatrixXd found = ErrorScale(features, errors).at(Eigen::MatrixXd{{0.1, 0.9}, {0.9, 0.1}});
  EXPECT_NEAR(found(0, 0) / (0.2 * std::exp(0.2)), 1, 0.08);
  EXPECT_NEAR(found(1, 0) / (0.2 * std::exp(1.8)), 1, 0.08);
}

TEST(WidthCalibration, WidensTheIntervalsOfANetworkThatIsTooSureOfItself) {
  Random random(1);
  const Eigen::VectorXd truth = stochastic::latin_hypercube(2000, 1, 1);
  const Eigen::MatrixXd claimed = Eigen::MatrixXd::Constant(2000, 1, 0.004);
  const WidthCalibration calibration(0, {truth + 0.02 * normal_table(2000, 1, random), claimed}, truth, 1);
  const stochastic::UnitMarginal marginal = calibration.marginal({Eigen::MatrixXd{{0.4}}, claimed.topRows(1)}, 0);
  EXPECT_NEAR(marginal.quantile(0.95), 0.4 + 1.645 * 0.02, 0.004);
}

TEST(WidthCalibration, GivesThePriorBackIfTheEstimatesAreChance) {
  const Eigen::MatrixXd unrelated = stochastic::latin_hypercube(100, 2, 1);
  const NetworkAnswers answers = {unrelated.col(0), Eigen::MatrixXd::Constant(100, 1, 0.01)};
  const WidthCalibration calibration(0, answers, unrelated.col(1), 1);
  EXPECT_FALSE(calibration.is_visible());
  EXPECT_NEAR(calibration.marginal(answers, 0).quantile(0.05), 0.05, 1e-12);
}

}  // namespace
}  // namespace mesofit::learning
