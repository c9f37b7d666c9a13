#pragma once

#include <cmath>
#include <numbers>

#include "mesh/space.hpp"

namespace mesofit::mesh {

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
