#pragma once

#include <array>
#include <vector>

#include "mesh/outline.hpp"
#include "mesh/size_field.hpp"

namespace mesofit::mesh {

struct Triangle {
  /// Counter-clockwise.
  std::array<int, 3> corners;
  Phase phase;
};

struct Triangulation {
  /// The outline's points under their own numbers, then the new ones.
  std::vector<Point> points;
  std::vector<Triangle> triangles;
};

/// Fills the outline with straight triangles by Gmsh's frontal Delaunay method (Geuzaine and Remacle 2009). Every
/// segment becomes one edge. Throws SimulationFailure.
[[nodiscard]] Triangulation triangulate(const Outline& outline, const SizeField& field);

}  // namespace mesofit::mesh
