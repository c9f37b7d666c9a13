#pragma once

#include <cmath>

#include "mesh/mesh.hpp"

namespace mesofit::mesh {

[[nodiscard]] inline double distance(const Point& a, const Point& b) {
  return std::sqrt((b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]));
}

/// The point that lies `share` of the way from `a` to `b`.
[[nodiscard]] inline Point between(const Point& a, const Point& b, double share = 0.5) {
  return {a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])};
}

/// Positive if the corners run counter-clockwise.
[[nodiscard]] inline double signed_area(const Point& a, const Point& b, const Point& c) {
  return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
}

}  // namespace mesofit::mesh
