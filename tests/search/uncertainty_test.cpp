#include "search/uncertainty.hpp"

#include <gtest/gtest.h>
#include <Eigen/Dense>

#include <cmath>

namespace mesofit::search {
namespace {

constexpr int points = 100;

/// A parabola, in coordinates of which the box allows far more than the data.
Eigen::MatrixXd parabola_jacobian() {
  const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(points, -1, 1);
  Eigen::MatrixXd jacobian(points, 3);
  jacobian << Eigen::VectorXd::Ones(points), x.matrix(), x.square().matrix();
  return 1e4 * jacobian;
}

TEST(Uncertainty, ItIsTheInverseOfTheNormalMatrix) {
  const Eigen::MatrixXd jacobian = parabola_jacobian();
  const Uncertainty found = uncertainty_of(jacobian);
  EXPECT_TRUE(found.covariance.isApprox((jacobian.transpose() * jacobian).inverse(), 1e-9));
  EXPECT_TRUE(found.std_alone.isApprox(jacobian.colwise().norm().cwiseInverse().transpose(), 1e-9));
}

TEST(Uncertainty, AnIdleCoordinateKeepsItsPriorAndTwinsTradeOff) {
  Eigen::MatrixXd jacobian(points + 4, 4);
  jacobian << parabola_jacobian().leftCols(2), 2 * parabola_jacobian().col(1), Eigen::VectorXd::Zero(points),
      std::sqrt(12.0) * Eigen::Matrix4d::Identity();
  const Uncertainty found = uncertainty_of(jacobian);
  EXPECT_NEAR(found.covariance(3, 3), 1.0 / 12, 1e-12);
  ASSERT_EQ(found.weak_directions.size(), 1);
  const Eigen::VectorXd& step = found.weak_directions[0].step;
  EXPECT_EQ(step[0], 0);
  EXPECT_NEAR(step[1] / step[2], -2, 1e-6);
}

}  // namespace
}  // namespace mesofit::search
