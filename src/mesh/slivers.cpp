#include "mesh/slivers.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

constexpr double shape_of_a_sliver = 0.17;

/// A corner that may move, with the cells around it.
struct LooseCorner {
  Point start;
  std::vector<int> cells;
};

std::map<int, LooseCorner> corners_of_slivers(const Tetrahedra& filled) {
  std::map<int, LooseCorner> corners;
  for (const std::array<int, 4>& cell : filled.cells) {
    if (shape_quality(corners_of(filled.points, cell)) < shape_of_a_sliver) {
      std::ranges::for_each(cell, [&](int corner) { corners[corner].start = filled.points[corner]; });
    }
  }
  for (const auto& [name, triangles] : filled.faces) {
    for (const std::array<int, 3>& triangle : triangles) {
      std::ranges::for_each(triangle, [&](int corner) { corners.erase(corner); });
    }
  }
  for (int cell = 0; cell < std::ssize(filled.cells); ++cell) {
    for (const int corner : filled.cells[cell]) {
      if (const auto loose = corners.find(corner); loose != corners.end()) {
        loose->second.cells.push_back(cell);
      }
    }
  }
  return corners;
}

/// A pattern search, within a fifth of the size of the cells around.
void move_corner(Tetrahedra& filled, int corner, const LooseCorner& loose) {
  Point& place = filled.points[corner];
  const auto worst_shape = [&] {
    double worst = 1;
    for (const int cell : loose.cells) {
      worst = std::min(worst, shape_quality(corners_of(filled.points, filled.cells[cell])));
    }
    return worst;
  };
  double volume = 0;
  for (const int cell : loose.cells) {
    volume += signed_volume(corners_of(filled.points, filled.cells[cell]));
  }
  const double reach = 0.2 * std::cbrt(std::sqrt(72.0) * volume / static_cast<double>(loose.cells.size()));

  double best = worst_shape();
  for (int trial = 0; trial < 3 * 27 && best < shape_of_a_sliver; ++trial) {
    const Point before = place;
    const double step = 0.3 * reach / (1 << (trial / 27));
    for (int axis = 0, digits = trial % 27; axis < 3; ++axis, digits /= 3) {
      place[axis] += step * (digits % 3 - 1);
    }
    if (const double shape = worst_shape(); shape > best && distance(place, loose.start) < reach) {
      best = shape;
    } else {
      place = before;
    }
  }
}

}  // namespace

void mend_slivers(Tetrahedra& filled) {
  constexpr int passes = 4;
  const std::map<int, LooseCorner> corners = corners_of_slivers(filled);
  for (int pass = 0; pass < passes; ++pass) {
    for (const auto& [corner, loose] : corners) {
      move_corner(filled, corner, loose);
    }
  }
}

}  // namespace mesofit::mesh
