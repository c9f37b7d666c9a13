#include "search/clustered_errors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

namespace mesofit::search {

double variance_inflation(const FieldData& data, std::span<const int> readings, std::span<const double> residuals) {
  constexpr std::size_t least_blocks = 4;
  // In standard deviations. Some dozens of sizes are tried, and independent errors should seldom pass at any.
  constexpr double beyond_chance = 3.5;
  const double squares = std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0);
  Place corner{HUGE_VAL, HUGE_VAL};
  double extent = 0;
  for (const Place& place : data.places) {
    corner = {std::min(corner[0], place[0]), std::min(corner[1], place[1])};
    extent = std::max(extent, 2 * std::hypot(place[0] - data.places[0][0], place[1] - data.places[0][1]));
  }

  double factor = 1;
  for (int frames = 1; frames < 3 * std::ssize(data.frames) && squares > 0; frames *= 3) {
    for (int places = 1; places == 1 || places * data.spacing < extent; places *= 2) {
      std::map<std::array<int, 4>, double> sums;
      for (std::size_t i = 0; i < readings.size(); ++i) {
        const FieldData::Reading& reading = data.readings[readings[i]];
        const auto block = [&](int axis) {
          return reading.quantity == FieldData::Quantity::load
                     ? 0
                     : static_cast<int>(std::lround((data.places[reading.place][axis] - corner[axis]) / data.spacing)) /
                           places;
        };
        sums[{reading.frame / frames, static_cast<int>(reading.quantity), block(0), block(1)}] += residuals[i];
      }
      double ratio = 0;
      for (const auto& [block, sum] : sums) {
        ratio += sum * sum / squares;
      }
      // The cube root of a mean of squares is nearly normal (Wilson and Hilferty 1931).
      const double spread = std::sqrt(2 / (9 * static_cast<double>(sums.size())));
      if (sums.size() >= least_blocks && std::cbrt(ratio) > 1 + beyond_chance * spread) {
        factor = std::max(factor, ratio);
      }
    }
  }
  return factor;
}

}  // namespace mesofit::search
