#include "search/clustered_errors.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "core/random.hpp"

namespace mesofit::search {
namespace {

/// For 32 x 32 places in 9 frames. Squares of `side` places share one error for `lasting` frames.
double inflation_of_shared_errors(int side, int lasting, Seed seed) {
  constexpr int places = 32;
  constexpr int frames = 9;
  FieldData data{.frames = std::vector<int>(frames), .spacing = 1};
  Random random(seed);
  std::vector<double> errors(places * places * frames);
  std::ranges::generate(errors, [&] { return random.normal(); });
  std::vector<double> residuals;
  for (int frame = 0; frame < frames; ++frame) {
    for (int place = 0; place < places * places; ++place) {
      const int row = place / places;
      const int column = place % places;
      if (frame == 0) {
        data.places.push_back({1.0 * column, 1.0 * row});
      }
      data.readings.push_back({frame, FieldData::Quantity::x, place});
      residuals.push_back(errors[(frame / lasting * places + row / side) * places + column / side]);
    }
  }
  std::vector<int> all(residuals.size());
  std::iota(all.begin(), all.end(), 0);
  return variance_inflation(data, all, residuals);
}

TEST(VarianceInflation, IsOneForIndependentErrors) {
  for (Seed seed = 1; seed <= 10; ++seed) {
    EXPECT_EQ(inflation_of_shared_errors(1, 1, seed), 1);
  }
}

TEST(VarianceInflation, IsAboutTheNumberOfReadingsThatShareAnErrorAndErrsWide) {
  for (const auto& [side, lasting] : {std::pair(4, 1), std::pair(1, 9), std::pair(2, 3)}) {
    const double factor = inflation_of_shared_errors(side, lasting, 1);
    EXPECT_GE(factor, 0.999 * side * side * lasting);
    EXPECT_LT(factor, 2.5 * side * side * lasting);
  }
}

}  // namespace
}  // namespace mesofit::search
