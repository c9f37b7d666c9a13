#include "mesh/curving.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "mesh/plane.hpp"

namespace mesofit::mesh {
namespace {

/// The Jacobian at the area coordinates (1 - r - s, r, s).
double jacobian_at(const std::array<Point, 6>& nodes, double r, double s) {
  const double q = 1 - r - s;
  const std::array by_r{1 - 4 * q, 4 * r - 1, 0.0, 4 * (q - r), 4 * s, -4 * s};
  const std::array by_s{1 - 4 * q, 0.0, 4 * s - 1, -4 * r, 4 * r, 4 * (q - s)};
  Point along_r{};
  Point along_s{};
  for (int node = 0; node < 6; ++node) {
    for (int axis = 0; axis < 2; ++axis) {
      along_r[axis] += by_r[node] * (nodes[node][axis] - nodes[0][axis]);
      along_s[axis] += by_s[node] * (nodes[node][axis] - nodes[0][axis]);
    }
  }
  return along_r[0] * along_s[1] - along_r[1] * along_s[0];
}

}  // namespace

double jacobian_bound(const std::array<Point, 6>& nodes) {
  const std::array corner{jacobian_at(nodes, 0, 0), jacobian_at(nodes, 1, 0), jacobian_at(nodes, 0, 1)};
  const std::array middle{jacobian_at(nodes, 0.5, 0), jacobian_at(nodes, 0.5, 0.5), jacobian_at(nodes, 0, 0.5)};
  double least = std::ranges::min(corner);
  for (int edge = 0; edge < 3; ++edge) {
    least = std::min(least, 2 * middle[edge] - (corner[edge] + corner[(edge + 1) % 3]) / 2);
  }
  return least / (2 * signed_area(nodes[0], nodes[1], nodes[2]));
}

void straighten_where_needed(std::vector<Point>& nodes, std::span<const std::array<int, 6>> triangles) {
  constexpr double share_per_pass = 0.2;
  constexpr int most_passes = 100;

  // An edge belongs to two triangles, so mending one can spoil the other.
  bool changed = true;
  for (int pass = 0; changed; ++pass) {
    changed = false;
    for (const std::array<int, 6>& triangle : triangles) {
      std::array<Point, 6> places{};
      std::ranges::transform(triangle, places.begin(), [&](int node) { return nodes[node]; });
      if (jacobian_bound(places) >= least_jacobian) {
        continue;
      }
      if (pass == most_passes) {
        throw SimulationFailure(
            fmt::format("the mesh has a flat element near ({:.4g}, {:.4g})", places[0][0], places[0][1]));
      }
      for (int edge = 0; edge < 3; ++edge) {
        const Point chord_middle = between(places[edge], places[(edge + 1) % 3]);
        nodes[triangle[3 + edge]] = between(places[3 + edge], chord_middle, share_per_pass);
      }
      changed = true;
    }
  }
}

}  // namespace mesofit::mesh
