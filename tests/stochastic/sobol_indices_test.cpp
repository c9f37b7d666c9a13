#include "stochastic/sobol_indices.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "stochastic/distribution.hpp"

namespace mesofit::stochastic {
namespace {

TEST(SobolIndices, AreIshigamis) {
  const auto ishigami = [](const Eigen::MatrixXd& scores) -> Eigen::VectorXd {
    const Eigen::ArrayXXd x = std::numbers::pi * (2 * scores.unaryExpr(&normal_cdf).array() - 1);
    return x.col(0).sin() * (1 + 0.1 * x.col(2).pow(4)) + 7 * x.col(1).sin().square();
  };
  const VarianceParts parts = divide_variance(ishigami, 3, {}, 1);
  EXPECT_NEAR(parts.variance, 13.845, 0.05);
  EXPECT_LT((parts.first / parts.variance - Eigen::Vector3d(0.3139, 0.4424, 0)).cwiseAbs().maxCoeff(), 0.005);
  EXPECT_LT((parts.total / parts.variance - Eigen::Vector3d(0.5576, 0.4424, 0.2437)).cwiseAbs().maxCoeff(), 0.005);
}

TEST(SobolIndices, OfASumOfCorrelatedNormalsAreTheConditionalVariances) {
  const auto sum = [](const Eigen::MatrixXd& z) -> Eigen::VectorXd { return z.col(0) + 2 * z.col(1); };
  const VarianceParts parts = divide_variance(sum, 2, Copula(Eigen::MatrixXd{{1, 0.5}, {0.5, 1}}), 1);
  EXPECT_NEAR(parts.variance, 7, 0.02);
  EXPECT_NEAR(parts.first[0], 2 * 2, 0.02);
  EXPECT_NEAR(parts.first[1], 2.5 * 2.5, 0.02);
  EXPECT_NEAR(parts.total[0], 0.75, 0.02);
  EXPECT_NEAR(parts.total[1], 4 * 0.75, 0.02);
}

}  // namespace
}  // namespace mesofit::stochastic
