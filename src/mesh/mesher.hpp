#pragma once

#include <optional>
#include <span>

#include "mesh/geometry.hpp"
#include "mesh/mesh.hpp"
#include "mesostructure/ellipse.hpp"
#include "mesostructure/grading.hpp"

namespace mesofit::mesh {

struct MeshOptions {
  /// The length of an element's edges in the mortar and on the aggregates.
  double size = 1;
  /// Whether aggregates are joined to the matrix by interface elements, or share its nodes.
  bool interfaces = true;
  /// Whether the crack is a smooth band that a narrow strip can hold, if it runs straight.
  bool crack_is_smooth = false;
  /// Whether cells have middle nodes.
  bool is_quadratic = true;
  /// If set, a prism or a cylinder has a layer of such elements there.
  std::optional<double> size_at_half_height;
};

/// Triangles whose edges follow the aggregates. The same input gives the same mesh, bit for bit.
///
/// The regions are `matrix`, `aggregate`, `interface` and `outside`, in this order and without the empty ones. An
/// interface element has its aggregate on the left. Boundary edges have the specimen on their left. Aggregates must
/// not touch each other or the specimen's faces; those that cross a side of the window are cut off there, and the cut
/// is bonded to `outside`.
///
/// Not collective, and not for two threads at once. Throws SimulationFailure.
[[nodiscard]] Mesh mesh_specimen(const Geometry& geometry, std::span<const mesostructure::Ellipse> aggregates,
                                 const MeshOptions& options);

/// The minor semi-axis below which a random aggregate is not worth its elements.
[[nodiscard]] inline double smallest_radius(const MeshOptions& options) {
  return options.size / 3;
}

/// Roughly how many triangles the finely meshed part will have, so that an absurd size can be refused beforehand.
[[nodiscard]] double expected_triangles(const Geometry& geometry, bool has_aggregates, const MeshOptions& options);

/// Roughly how many unknowns the whole mesh will have. `mix` is null if there are no random aggregates.
[[nodiscard]] double expected_plane_unknowns(const Geometry& geometry, const mesostructure::Mix* mix,
                                             const MeshOptions& options);

/// mesh_specimen does not attempt more.
inline constexpr double most_triangles = 5e6;

}  // namespace mesofit::mesh
