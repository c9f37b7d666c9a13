#pragma once

#include "mesostructure/placing.hpp"

namespace mesofit::mesostructure {

/// Throws all grains into the container as points, and lets them grow while they push each other aside. That packs far
/// denser than placing does, and leaves none out. Nothing if films still touch after `most_sweeps` over all pairs.
[[nodiscard]] std::optional<Placement> shake_grains(std::span<const Grain> grains, const Container& container,
                                                    double film, int most_sweeps, Random& random);

}  // namespace mesofit::mesostructure
