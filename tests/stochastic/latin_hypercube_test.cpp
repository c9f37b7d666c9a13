#include "stochastic/latin_hypercube.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "stochastic/ranks.hpp"

namespace mesofit::stochastic {
namespace {

double largest_pair_correlation(const Eigen::MatrixXd& design) {
  double largest = 0;
  for (int first = 0; first < design.cols(); ++first) {
    for (int second = 0; second < first; ++second) {
      const Eigen::VectorXd a = design.col(first).array() - 0.5;
      const Eigen::VectorXd b = design.col(second).array() - 0.5;
      largest = std::max(largest, std::abs(a.dot(b)) / (a.norm() * b.norm()));
    }
  }
  return largest;
}

RC_GTEST_PROP(LatinHypercube, EachColumnHoldsTheCentreOfEachStratumOnce, (Seed seed)) {
  const int samples = *rc::gen::inRange(0, 60);
  const int dimensions = *rc::gen::inRange(0, 12);
  const Eigen::MatrixXd design = latin_hypercube(samples, dimensions, seed);
  RC_ASSERT(design.rows() == samples && design.cols() == dimensions);
  for (int column = 0; column < dimensions; ++column) {
    std::vector<double> values(design.col(column).begin(), design.col(column).end());
    std::ranges::sort(values);
    for (int stratum = 0; stratum < samples; ++stratum) {
      RC_ASSERT(values[stratum] == (stratum + 0.5) / samples);
    }
  }
}

TEST(LatinHypercube, EvenTheLargestCorrelationIsWellBelowTheTypicalOneOfRandomPairing) {
  for (const int samples : {48, 200, 1000}) {
    for (Seed seed = 0; seed < 20; ++seed) {
      EXPECT_LT(largest_pair_correlation(latin_hypercube(samples, 6, seed)), 0.5 / std::sqrt(samples - 1.0));
    }
  }
}

TEST(LatinHypercube, TheSeedAloneDecidesTheDesign) {
  EXPECT_EQ(latin_hypercube(30, 4, 1), latin_hypercube(30, 4, 1));
  EXPECT_NE(latin_hypercube(30, 4, 1), latin_hypercube(30, 4, 2));
}

TEST(UnitRanks, TiesFollowTheOrderOfTheRows) {
  EXPECT_EQ(unit_ranks(Eigen::Vector4d(7, -1, 7, 3)), Eigen::Vector4d(0.625, 0.125, 0.875, 0.375));
}

}  // namespace
}  // namespace mesofit::stochastic
