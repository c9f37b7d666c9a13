#pragma once

#include <optional>
#include <vector>

#include "core/error.hpp"
#include "core/picture.hpp"
#include "fem/problem.hpp"
#include "fem/snapshot.hpp"

/// What the damage at the end of a test shows.
namespace mesofit::models {

/// None for the interfaces.
[[nodiscard]] std::optional<Picture::Phase> phase_of(const mesh::CellGroup& region);

[[nodiscard]] Picture picture_of(const mesh::Mesh& mesh, const fem::Snapshot& snapshot);

/// `elements-too-large` if the crack runs through elements that its law cannot resolve, `damage-at-window-edge` if it
/// reaches the region `outside`, and `damage-under-load` if it cracks what the boundary `load` presses on.
[[nodiscard]] std::vector<Warning> crack_warnings(const fem::Problem& problem, const fem::Snapshot& snapshot);

}  // namespace mesofit::models
