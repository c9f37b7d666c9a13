#pragma once

#include <optional>
#include <vector>

#include "core/error.hpp"
#include "core/picture.hpp"
#include "fem/problem.hpp"
#include "fem/snapshot.hpp"

/// What the damage at the end of a test shows.
namespace mesofit::models {

/// For each region; none for the interfaces.
using RegionPhases = std::vector<std::optional<Picture::Phase>>;

[[nodiscard]] Picture picture_of(const mesh::Mesh& mesh, const RegionPhases& phases, const fem::Snapshot& snapshot);

/// `elements-too-large` if the crack runs through elements that its law cannot resolve, `mesh-dependent` if
/// that law has no length at all, `damage-at-window-edge` if it
/// reaches the region `outside`, and `damage-under-load` if it cracks what the boundary `load` presses on.
[[nodiscard]] std::vector<Warning> crack_warnings(const fem::Problem& problem, const RegionPhases& phases,
                                                  const fem::Snapshot& snapshot);

}  // namespace mesofit::models
