#include <gtest/gtest.h>

#include <set>

#include "stochastic/latin_hypercube.hpp"

namespace mesofit::stochastic {
namespace {

std::size_t strata_with_samples(const Eigen::VectorXd& column) {
  std::set<int> strata;
  for (const double value : column) {
    strata.insert(static_cast<int>(value * static_cast<double>(column.size())));
  }
  return strata.size();
}

TEST(GrownHypercube, KeepsItsRowsAndFillsEveryStratum) {
  for (int first = 1; first < 40; ++first) {
    for (const int samples : {first + 1, 2 * first, 3 * first + 5}) {
      const Eigen::MatrixXd design = latin_hypercube(first, 3, first);
      const Eigen::MatrixXd grown = grown_hypercube(design, samples, 1);
      ASSERT_EQ(grown.topRows(first), design);
      ASSERT_EQ(strata_with_samples(grown.col(2)), samples) << first;
    }
  }
}

// Random points would fill 63 % of the strata, and correlate by 0.04 on average.
TEST(GrownHypercube, StaysEvenAndUncorrelatedThroughManyGrowths) {
  Eigen::MatrixXd design = latin_hypercube(100, 6, 1);
  for (const int samples : {150, 200, 330, 400, 600}) {
    design = grown_hypercube(design, samples, samples);
  }
  const Eigen::MatrixXd centred = design.array() - 0.5;
  const Eigen::MatrixXd correlation = 12.0 / 600 * centred.transpose() * centred;
  EXPECT_LT((correlation - Eigen::MatrixXd::Identity(6, 6)).cwiseAbs().maxCoeff(), 0.04);
  EXPECT_GT(strata_with_samples(design.col(0)), 0.8 * 600);
}

}  // namespace
}  // namespace mesofit::stochastic
