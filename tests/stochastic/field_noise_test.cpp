#include "stochastic/field_noise.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace mesofit::stochastic {
namespace {

TEST(FieldNoise, IsNormalFarIntoItsTails) {
  std::vector<std::complex<double>> noise(2'000'000);
  fill_with_noise(1, noise);
  const auto expect_share = [&](double share, const auto& holds) {
    const double expected = share * noise.size();
    EXPECT_NEAR(std::ranges::count_if(noise, holds), expected, 4 * std::sqrt(expected));
  };
  for (const double score : {0.0, 0.5, 1.0, 2.0, 3.0, 4.0}) {
    const double tail = std::erfc(score / std::sqrt(2.0)) / 2;
    expect_share(tail, [&](auto z) { return z.real() > score; });
    expect_share(tail, [&](auto z) { return z.imag() < -score; });
    expect_share(tail * tail, [&](auto z) { return z.real() > score && z.imag() > score; });
  }
}

}  // namespace
}  // namespace mesofit::stochastic
