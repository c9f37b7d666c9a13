#include "mesh/smoothing.hpp"

#include <algorithm>
#include <utility>

#include "mesh/plane.hpp"

namespace mesofit::mesh {

void smooth(Triangulation& triangulation, int first_free) {
  constexpr int passes = 3;
  std::vector<Point>& points = triangulation.points;

  // For each point, the edges that face it across its triangles, counter-clockwise.
  std::vector<std::vector<std::pair<int, int>>> rings(points.size());
  for (const Triangle& triangle : triangulation.triangles) {
    const auto [a, b, c] = triangle.corners;
    rings[a].emplace_back(b, c);
    rings[b].emplace_back(c, a);
    rings[c].emplace_back(a, b);
  }
  const auto worst_shape = [&](int point, const Point& place) {
    double worst = 1;
    for (const auto& [from, to] : rings[point]) {
      worst = std::min(worst, shape_quality(place, points[from], points[to]));
    }
    return worst;
  };

  for (int pass = 0; pass < passes; ++pass) {
    for (int point = first_free; point < points.size(); ++point) {
      Point mean{};
      for (const auto& edge : rings[point]) {
        mean[0] += points[edge.first][0] / static_cast<double>(rings[point].size());
        mean[1] += points[edge.first][1] / static_cast<double>(rings[point].size());
      }
      if (worst_shape(point, mean) > worst_shape(point, points[point])) {
        points[point] = mean;
      }
    }
  }
}

}  // namespace mesofit::mesh
