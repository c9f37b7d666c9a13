#pragma once

#include <vector>

#include "mesh/cell_map.hpp"
#include "mesh/mesh_file.hpp"

/// What is asked of a user's mesh before it can be solved.
namespace mesofit::mesh {

/// Turns each cell that runs clockwise, and drops the nodes that no cell has: in a group they become -1. Throws
/// InputError for a cell that is inverted in part, flat or folded, for cells of two orders, and for cells that overlap.
void prepare_cells(MeshFile& mesh);

/// The weights of the group's mean: over its surfaces or else its lines if it has any, and else over its nodes. A node
/// set of Abaqus that makes up a part of the boundary stands for that part.
[[nodiscard]] NodeWeights mean_over(const MeshFile& mesh, const MeshFile::Group& group,
                                    const Density& density = nullptr);

/// The weights that interpolate at a point. There are none outside the mesh, and several on a notch of no width.
[[nodiscard]] std::vector<NodeWeights> interpolations_at(const MeshFile& mesh, const Point& point);

}  // namespace mesofit::mesh
