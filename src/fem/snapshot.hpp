#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace mesofit::fem {

class Stepper;

/// The fields of the whole mesh after one step.
struct Snapshot {
  struct RegionFields {
    /// For each cell, the mean over its points.
    std::vector<double> damage;
    /// Three for each cell: (xx, yy, xy) in a solid, (normal, tangential, 0) in an interface.
    std::vector<double> stress;
  };

  /// The row of the channels that it belongs to.
  int step = 0;
  /// (x, y) for each node.
  std::vector<double> displacements;
  std::vector<RegionFields> regions;
};

/// Collective; the result is complete on the team's first rank. It leaves the following steps as they would have been.
[[nodiscard]] Snapshot take_snapshot(const mesh::Mesh& mesh, Stepper& stepper);

}  // namespace mesofit::fem
