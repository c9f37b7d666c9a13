#pragma once

#include <optional>

#include "mesh/mesh_file.hpp"

namespace mesofit::mesh {

struct Overlap {
  /// The earlier cell first.
  std::array<int, 2> cells{};
  Point place{};
};

/// Two cells that cover the same space, in a mesh whose cells all have a positive Jacobian. It takes O(n log n).
///
/// Cells that share a facet overlap if they lie on one side of it. Where none do, any space that is covered twice ends
/// at the mesh's own boundary, so only points just inside that are looked for in other cells. An overlap of a few per
/// cent of a cell passes, since the two faces of a curved slit may be divided differently.
[[nodiscard]] std::optional<Overlap> find_overlap(const MeshFile& mesh);

}  // namespace mesofit::mesh
