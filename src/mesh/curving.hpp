#pragma once

#include <array>
#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace mesofit::mesh {

/// A lower bound of a six-node triangle's Jacobian, as a share of the straight triangle's: 1 for straight edges.
///
/// The Jacobian is a quadratic polynomial, and so lies above the least of its Bézier coefficients (Johnen, Remacle,
/// Geuzaine 2013).
[[nodiscard]] double jacobian_bound(const std::array<Point, 6>& nodes);

/// No triangle of a mesh has a smaller jacobian_bound.
inline constexpr double least_jacobian = 0.2;

/// Moves mid-side nodes towards their chords, no further than needed for all `triangles` to reach least_jacobian.
/// Throws SimulationFailure for a triangle that is flat even with straight edges.
void straighten_where_needed(std::vector<Point>& nodes, std::span<const std::array<int, 6>> triangles);

}  // namespace mesofit::mesh
