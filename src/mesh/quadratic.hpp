#pragma once

#include "mesh/mesh.hpp"
#include "mesh/outline.hpp"
#include "mesh/triangulation.hpp"

namespace mesofit::mesh {

/// Adds mid-side nodes, on the curves where the outline has them, and sorts the cells into regions.
///
/// With `interfaces` the aggregates get nodes of their own along the matrix. Where an interface ends at the window's
/// side, both of its faces are bonded to `outside`, so that end node is its own twin.
[[nodiscard]] Mesh quadratic_mesh(const Outline& outline, const Triangulation& triangulation, bool interfaces);

[[nodiscard]] Mesh without_middle_nodes(const Mesh& mesh);

}  // namespace mesofit::mesh
