#pragma once

#include <optional>
#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace mesofit::mesh {

/// Halves the cells again and again, each time along a small set of nodes that METIS finds to separate the others. The
/// parts then share a third fewer nodes than those of the cells' own graph, which counts faces.
///
/// `parts` is a power of two. The result has each cell's part, through all regions. There is none if some halves would
/// differ in weight by more than a few per cent.
[[nodiscard]] std::optional<std::vector<int>> divide_by_separators(const Mesh& mesh, int parts,
                                                                   std::span<const int> weight_per_region);

}  // namespace mesofit::mesh
