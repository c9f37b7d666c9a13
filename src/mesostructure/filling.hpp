#pragma once

#include <span>
#include <vector>

#include "mesostructure/container.hpp"
#include "mesostructure/grading.hpp"

/// Random aggregates for a specimen in space.
namespace mesofit::mesostructure {

/// The whole mould, its window aside.
[[nodiscard]] Container container_of(const Mould& mould);

/// That of the mould, or of its window; and the share of that which the ellipsoids take.
[[nodiscard]] double volume_for_aggregates(const Mould& mould);
[[nodiscard]] double volume_fraction(std::span<const Ellipsoid> ellipsoids, const Mould& mould);

/// With a window, those whose centres lie in it. Grains are placed as in a slab, and shaken if that jams. None is left
/// out. Two are apart by both their films, and each is as far from a face as from the smallest grain. Throws
/// SimulationFailure.
[[nodiscard]] std::vector<Ellipsoid> fill_mould(const Mix& mix, const Mould& mould, Seed seed);

/// Whether trials with a fraction of that effort succeed, on no more than a few thousand grains.
[[nodiscard]] bool fills_with_ease(const Mix& mix, const Mould& mould);

}  // namespace mesofit::mesostructure
