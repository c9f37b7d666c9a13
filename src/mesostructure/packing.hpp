#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "core/random.hpp"
#include "mesostructure/ellipse.hpp"
#include "mesostructure/grading.hpp"
#include "mesostructure/problem.hpp"
#include "mesostructure/zone.hpp"

/// Random aggregates for a plane specimen, by taking and placing ellipsoids in space and slicing them (Unger 2009).
///
/// The slab that is packed repeats itself across its depth, so the slice meets no wall effect from that side, and its
/// area fraction equals the volume fraction on average. The specimen's thickness plays no part.
namespace mesofit::mesostructure {

struct PackingOptions {
  /// Ellipses with a smaller minor semi-axis count as mortar; mesh::smallest_radius gives the value for a mesh.
  double smallest_radius = 0;
};

struct PackingSummary {
  /// All that reach into the zone, also those that cross a side of its window.
  std::vector<Ellipse> ellipses;
  /// The share of the slab's volume that was filled.
  double volume_fraction = 0;
};

/// Throws SimulationFailure if the aggregates that find a place fall clearly short of the grading.
[[nodiscard]] PackingSummary pack_slice(const Mix& mix, const Zone& zone, Seed seed,
                                        const PackingOptions& options = {});

/// Where aggregates go: into a plane specimen, or one in space.
using Room = std::variant<Zone, Mould>;

/// Why pack_slice or fill_mould cannot be relied on for this mix, if so: a class that makes no sense, an aggregate that
/// does not fit the specimen, too many aggregates, or too dense a mix. Makes trial packings of bounded effort.
[[nodiscard]] std::optional<Problem> packing_problem(const Mix& mix, const Room& room);

inline constexpr double thinnest_film = 0.001;

/// The film for a user who gives none: the thickest of 0.1, 0.05 and 0.02 with which the mix packs, or else the last.
[[nodiscard]] double fitting_film(Mix mix, const Room& room);

}  // namespace mesofit::mesostructure
