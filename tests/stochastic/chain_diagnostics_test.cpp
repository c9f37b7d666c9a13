#include "stochastic/chain_diagnostics.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "core/random.hpp"
#include "stochastic/chain_resampling.hpp"

namespace mesofit::stochastic {
namespace {

/// Four stationary chains x' = memory x + noise, with variance one.
Eigen::MatrixXd autoregressive_chains(int length, double memory, Seed seed) {
  Random random(seed);
  Eigen::MatrixXd chains(length, 4);
  for (int chain = 0; chain < chains.cols(); ++chain) {
    double value = random.normal();
    for (double& draw : chains.col(chain)) {
      value = memory * value + std::sqrt(1 - memory * memory) * random.normal();
      draw = value;
    }
  }
  return chains;
}

TEST(ChainDiagnostics, TheEffectiveSizeOfAnAutoregressionIsItsClosedForm) {
  for (const double memory : {-0.3, 0.0, 0.5, 0.9}) {
    const Eigen::MatrixXd chains = autoregressive_chains(20000, memory, 1);
    EXPECT_NEAR(bulk_effective_size(chains) / (80000 * (1 - memory) / (1 + memory)), 1, 0.1) << memory;
    EXPECT_LT(r_hat(chains), 1.005);
  }
}

TEST(ChainDiagnostics, RepeatedDrawsCountOnceInTheBulkAndInTheTails) {
  const Eigen::MatrixXd independent = autoregressive_chains(4000, 0, 1);
  const Eigen::MatrixXd repeated =
      Eigen::MatrixXd::NullaryExpr(20000, 4, [&](auto row, auto chain) { return independent(row / 5, chain); });
  EXPECT_NEAR(bulk_effective_size(repeated) / 16000, 1, 0.1);
  EXPECT_NEAR(tail_effective_size(repeated) / 16000, 1, 0.1);
}

TEST(ChainDiagnostics, HeavyTailsChangeNothingSinceOnlyRanksCount) {
  const Eigen::MatrixXd chains = autoregressive_chains(500, 0.5, 1);
  const Eigen::MatrixXd heavy = (5 * chains.array()).sinh();
  EXPECT_EQ(bulk_effective_size(heavy), bulk_effective_size(chains));
  EXPECT_EQ(tail_effective_size(heavy), tail_effective_size(chains));
  EXPECT_LT(r_hat(heavy), 1.01);
}

TEST(ChainDiagnostics, RHatOfShiftedChainsIsTheRootOfTheVarianceRatio) {
  Eigen::MatrixXd chains = autoregressive_chains(20000, 0, 1);
  chains.leftCols(2).array() += 1;
  // Eight half chains, each 1/2 from their mean.
  EXPECT_NEAR(r_hat(chains), std::sqrt(1 + 0.25 * 8 / 7), 0.01);
}

TEST(ChainDiagnostics, RHatShowsADriftANarrowChainAndChainsThatStandStill) {
  const Eigen::MatrixXd chains = autoregressive_chains(1000, 0, 1);
  EXPECT_GT(r_hat(chains.colwise() + Eigen::VectorXd::LinSpaced(1000, -1, 1)), 1.05);
  EXPECT_GT(r_hat(chains * Eigen::Vector4d(1, 1, 1, 0.2).asDiagonal()), 1.05);
  EXPECT_TRUE(std::isinf(r_hat(chains.row(0).replicate(100, 1))));
  EXPECT_EQ(bulk_effective_size(Eigen::MatrixXd::Ones(100, 4)), 1);
}

TEST(TwoPeaks, SeparateHeapsHaveThemAlsoIfOneIsSmall) {
  for (const int small : {250, 2000}) {
    Eigen::VectorXd draws = autoregressive_chains(1000, 0, 1).reshaped();
    draws.head(small).array() += 7;
    EXPECT_TRUE(has_two_peaks(draws, 4000));
  }
}

TEST(TwoPeaks, NormalSkewedFlatAndConstantDrawsDoNot) {
  for (Seed seed = 0; seed < 100; ++seed) {
    const Eigen::VectorXd draws = autoregressive_chains(50, 0, seed).reshaped();
    EXPECT_FALSE(has_two_peaks(draws, 200));
    EXPECT_FALSE(has_two_peaks(draws.array().exp(), 200));
    EXPECT_FALSE(has_two_peaks(draws.unaryExpr([](double x) { return std::erf(x / std::sqrt(2)); }), 200));
  }
  EXPECT_FALSE(has_two_peaks(Eigen::VectorXd::Ones(200), 200));
}

TEST(Resampling, EachIndexComesAsOftenAsItsWeightSays) {
  Random random(1);
  EXPECT_THAT(resample(Eigen::Vector4d(0, 3, 1, 0), 4, random), ::testing::ElementsAre(1, 1, 1, 2));
}

}  // namespace
}  // namespace mesofit::stochastic
