#pragma once

#include <vector>

#include "mesh/cell_map.hpp"
#include "mesh/msh_file.hpp"

/// What is asked of a user's mesh before it can be solved.
namespace mesofit::mesh {

/// Turns the cells of each surface that runs clockwise, and drops the nodes that no cell has: in a group they become
/// -1. Throws InputError for a cell that is inverted, flat or folded, and for cells of two orders.
void prepare_cells(MshFile& mesh);

/// The weights of the group's mean: over its surfaces or else its lines if it has any, and else over its nodes.
[[nodiscard]] NodeWeights mean_over(const MshFile& mesh, const MshFile::Group& group, const Density& density = nullptr);

/// The weights that interpolate at a point. There are none outside the mesh, and several on a notch of no width.
[[nodiscard]] std::vector<NodeWeights> interpolations_at(const MshFile& mesh, const Point& point);

}  // namespace mesofit::mesh
