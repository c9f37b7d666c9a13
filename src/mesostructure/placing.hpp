#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "mesostructure/container.hpp"
#include "mesostructure/ellipsoid.hpp"
#include "mesostructure/grains.hpp"

namespace mesofit::mesostructure {

struct PlacingOptions {
  /// As in Mix.
  double film = 0;
  /// The effort, on average over all grains. A single grain may use many times as much.
  int attempts_per_grain = 8000;
  /// The share of the grains' volume that may be left without a place.
  double shortfall = 0.05;
};

struct Placement {
  /// Without their films, and with their centres in the container.
  std::vector<Ellipsoid> ellipsoids;
  double volume = 0;
};

/// Tries each grain in turn at random places and in random directions, until its film touches no other film and no
/// wall (Unger 2009, 4.3.2). Nothing, as soon as it is clear that too many find no place.
[[nodiscard]] std::optional<Placement> place_grains(std::span<const Grain> grains, const Container& container,
                                                    const PlacingOptions& options, Random& random);

}  // namespace mesofit::mesostructure
