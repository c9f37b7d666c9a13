#include "search/subspace_step.hpp"

#include <gtest/gtest.h>
#include <Eigen/Dense>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mesofit::search {
namespace {

const Eigen::Matrix3d skewed_jacobian{{4, 1, 0.5}, {0, 0.6, 0.2}, {1, -0.3, 0.9}};
const Eigen::Vector3d box_centre = Eigen::Vector3d::Constant(0.5);
const Eigen::Vector3d way_to_minimum(0.1, -0.4, 0.3);
const Eigen::Vector3d residuals_at_centre = -skewed_jacobian * way_to_minimum;

TEST(SubspaceStep, IsTheGaussNewtonStepIfThatIsWithinTheRadius) {
  const Eigen::VectorXd target = subspace_target(skewed_jacobian, residuals_at_centre, box_centre, 0.6);
  EXPECT_LT((target - box_centre - way_to_minimum).norm(), 1e-8);
}

TEST(SubspaceStep, IsTheBestPointOfTheCircleInThePlaneOfGradientAndGaussNewtonStep) {
  constexpr double radius = 0.2;
  constexpr int angles = 20'000;
  const Eigen::Vector3d normal = way_to_minimum.cross(skewed_jacobian.transpose() * residuals_at_centre).normalized();
  const Eigen::Vector3d step = subspace_target(skewed_jacobian, residuals_at_centre, box_centre, radius) - box_centre;
  EXPECT_NEAR(step.dot(normal), 0, 1e-8);
  EXPECT_NEAR(step.norm(), radius, 1e-8);
  double least = HUGE_VAL;
  for (int i = 0; i < angles; ++i) {
    const Eigen::Vector3d other =
        Eigen::AngleAxisd(2 * std::numbers::pi * i / angles, normal) * way_to_minimum.normalized() * radius;
    least = std::min(least, (residuals_at_centre + skewed_jacobian * other).norm());
  }
  EXPECT_NEAR((residuals_at_centre + skewed_jacobian * step).norm(), least, 1e-6);
}

TEST(SubspaceStep, StaysInTheBoxAndGainsFromAFaceOfIt) {
  const Eigen::Vector3d start(0.5, 0, 0.5);
  const Eigen::VectorXd target = subspace_target(skewed_jacobian, residuals_at_centre, start, 0.05);
  EXPECT_GE(target.minCoeff(), 0);
  EXPECT_LT((residuals_at_centre + skewed_jacobian * (target - start)).norm(), residuals_at_centre.norm());
}

}  // namespace
}  // namespace mesofit::search
