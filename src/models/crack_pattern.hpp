#pragma once

#include <span>
#include <vector>

#include "core/error.hpp"
#include "models/sketch.hpp"

/// What the damage at the end of a test shows.
namespace mesofit::models {

/// `elements-too-large` if the crack runs through elements that its law cannot resolve, `law-mesh-dependent` if that
/// law has no length at all, `damage-at-window-edge` if it reaches the region `outside`, and `damage-under-load` if it
/// cracks what the boundary `load` presses on.
[[nodiscard]] std::vector<Warning> crack_warnings(const fem::Problem& problem, const RegionPhases& phases,
                                                  std::span<const double> damage_of_cells);

}  // namespace mesofit::models
