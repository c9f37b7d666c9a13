#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "mesostructure/grains.hpp"

namespace mesofit::mesostructure {
namespace {

double volume_passing(const std::vector<Grain>& grains, double sieve) {
  double volume = 0;
  for (const Grain& grain : grains) {
    volume += 2 * grain.middle <= sieve ? grain.volume() : 0;
  }
  return volume;
}

TEST(Grains, HalfOfAClassPassesTheGeometricMeanOfItsSieves) {
  Random random(1);
  const Mix mix{.grading = {{2, 8, 0.3}}, .flatness = 2};
  const std::vector<Grain> grains = take_grains(mix, 3e6, random);
  EXPECT_NEAR(volume_passing(grains, 8) / 3e6, 0.3, 1e-4);
  EXPECT_NEAR(volume_passing(grains, 4) / 3e6, 0.15, 0.004);
  EXPECT_NEAR(grains.size() / expected_grains(mix, 3e6), 1, 0.02);
  EXPECT_TRUE(std::ranges::is_sorted(grains, std::greater{}, &Grain::volume));

  const auto ratio = [](const Grain& grain) { return grain.longest / grain.shortest; };
  EXPECT_NEAR(ratio(std::ranges::max(grains, {}, ratio)), 1.98, 0.02);
}

TEST(Grains, OfAFullerCurvePassEachSieveByTheSquareRootLaw) {
  Random random(1);
  const Grading grading = fuller_grading({.min = 2, .max = 16, .volume_fraction = 0.7});
  EXPECT_NEAR(total_fraction(grading), 0.7 * (1 - std::sqrt(2.0 / 16)), 1e-14);
  const std::vector<Grain> grains = take_grains({grading}, 3e6, random);
  for (const double sieve : {3.0, 5.0, 8.0, 13.0}) {
    EXPECT_NEAR(volume_passing(grains, sieve) / 3e6, 0.7 * (std::sqrt(sieve / 16) - std::sqrt(2.0 / 16)), 0.003);
  }
}

TEST(Grains, HaveTheRightVolumeOnAverageEvenWhereTwoOrThreeFit) {
  Random random(1);
  const double sphere = std::numbers::pi / 6 * 1000;
  double count = 0;
  for (int draw = 0; draw < 4000; ++draw) {
    count += take_grains({.grading = {{10, 10, 0.23}}}, 10 * sphere, random).size();
  }
  EXPECT_NEAR(count / 4000, 2.3, 0.03);
}

}  // namespace
}  // namespace mesofit::mesostructure
