#pragma once

#include <vector>

#include "mesh/outline.hpp"

namespace mesofit::mesh {

/// A segment as one step of a walk that has its patch on the left.
struct Step {
  int segment = 0;
  bool reversed = false;
};

/// A connected piece of one phase.
struct Patch {
  Phase phase = Phase::none;
  /// The walk around it, then one around each hole.
  std::vector<std::vector<Step>> loops;
  /// Of the polygon, without its holes.
  double area = 0;
};

/// The pieces into which the outline divides the specimen. Throws SimulationFailure if a hole lies in none of them.
[[nodiscard]] std::vector<Patch> patches_of(const Outline& outline);

}  // namespace mesofit::mesh
