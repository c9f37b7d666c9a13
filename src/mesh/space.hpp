#pragma once

#include <algorithm>
#include <cmath>

#include "mesh/mesh.hpp"

/// Points as vectors.
namespace mesofit::mesh {

[[nodiscard]] inline Point difference(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

[[nodiscard]] inline Point scaled(double factor, const Point& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}

[[nodiscard]] inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

[[nodiscard]] inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

[[nodiscard]] inline double length(const Point& a) {
  return std::sqrt(dot(a, a));
}

[[nodiscard]] inline double squared_distance(const Point& a, const Point& b) {
  return dot(difference(b, a), difference(b, a));
}

[[nodiscard]] inline double distance(const Point& a, const Point& b) {
  return std::sqrt(squared_distance(a, b));
}

/// The point that lies `share` of the way from `a` to `b`.
[[nodiscard]] inline Point between(const Point& a, const Point& b, double share = 0.5) {
  return {a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])};
}

[[nodiscard]] inline std::array<Point, 4> corners_of(std::span<const Point> points, std::span<const int> tetrahedron) {
  return {points[tetrahedron[0]], points[tetrahedron[1]], points[tetrahedron[2]], points[tetrahedron[3]]};
}

[[nodiscard]] inline int nearest_node(const Mesh& mesh, const Point& place) {
  const auto nearest =
      std::ranges::min_element(mesh.nodes, {}, [&](const Point& node) { return squared_distance(node, place); });
  return static_cast<int>(nearest - mesh.nodes.begin());
}

/// Positive if the first three corners run counter-clockwise as seen from the last.
[[nodiscard]] inline double signed_volume(const std::array<Point, 4>& corners) {
  const Point& origin = corners[0];
  return dot(cross(difference(corners[1], origin), difference(corners[2], origin)), difference(corners[3], origin)) / 6;
}

/// The volume over the cube of the edges' root mean square, scaled to be 1 for a regular tetrahedron. It is near zero
/// for every kind of flat one, and negative if inverted.
[[nodiscard]] inline double shape_quality(const std::array<Point, 4>& corners) {
  double squares = 0;
  for (const Edge& edge : edges_of_simplex) {
    squares += squared_distance(corners[edge[0]], corners[edge[1]]) / 6;
  }
  return std::sqrt(72 / squares) * signed_volume(corners) / squares;
}

}  // namespace mesofit::mesh
