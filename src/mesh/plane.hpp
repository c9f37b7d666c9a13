#pragma once

#include <cmath>
#include <numbers>

#include "mesh/mesh.hpp"

namespace mesofit::mesh {

[[nodiscard]] inline double squared_distance(const Point& a, const Point& b) {
  return (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]);
}

[[nodiscard]] inline double distance(const Point& a, const Point& b) {
  return std::sqrt(squared_distance(a, b));
}

/// The point that lies `share` of the way from `a` to `b`.
[[nodiscard]] inline Point between(const Point& a, const Point& b, double share = 0.5) {
  return {a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])};
}

/// Positive if the corners run counter-clockwise.
[[nodiscard]] inline double signed_area(const Point& a, const Point& b, const Point& c) {
  return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
}

/// The area over the sum of the squared edges, scaled to be 1 for an equilateral triangle. Negative if inverted.
[[nodiscard]] inline double shape_quality(const Point& a, const Point& b, const Point& c) {
  const double squares = squared_distance(a, b) + squared_distance(b, c) + squared_distance(c, a);
  return 4 * std::numbers::sqrt3 * signed_area(a, b, c) / squares;
}

}  // namespace mesofit::mesh
