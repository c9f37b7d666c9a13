#pragma once

#include <numbers>
#include <vector>

#include "core/random.hpp"
#include "mesostructure/grading.hpp"

namespace mesofit::mesostructure {

/// The semi-axes of an aggregate that has no place yet.
struct Grain {
  double longest = 0;
  double middle = 0;
  double shortest = 0;

  [[nodiscard]] double volume() const { return 4 * std::numbers::pi / 3 * longest * middle * shortest; }
  /// With a film of mortar that is `film` times the middle radius thick.
  [[nodiscard]] Grain coated(double film) const {
    return {longest + film * middle, middle + film * middle, shortest + film * middle};
  }
};

/// The aggregates for `volume` of concrete, the largest first (Unger 2009, algorithm 4.1).
///
/// What one class takes too much or too little is made up by the next, so the total misses the grading's by less
/// than one grain of the finest class.
[[nodiscard]] std::vector<Grain> take_grains(const Mix& mix, double volume, Random& random);

/// About how many grains take_grains gives.
[[nodiscard]] double expected_grains(const Mix& mix, double volume);

/// No grain of the mix is longer than this, its film included.
[[nodiscard]] double longest_diameter(const Mix& mix);

}  // namespace mesofit::mesostructure
