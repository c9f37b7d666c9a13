#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "mesh/shape_functions.hpp"

/// Tables of shape functions at the integration points of a cell.
namespace mesofit::fem {

struct GaussPoint {
  mesh::Point at;
  double weight;
};

/// One point or three in a triangle; two by two or three by three in a square.
template <int Count>
constexpr std::array<GaussPoint, Count> gauss_rule() {
  if constexpr (Count == 1) {
    return {{{{1.0 / 3, 1.0 / 3}, 0.5}}};
  } else if constexpr (Count == 3) {
    return {{{{1.0 / 6, 1.0 / 6}, 1.0 / 6}, {{2.0 / 3, 1.0 / 6}, 1.0 / 6}, {{1.0 / 6, 2.0 / 3}, 1.0 / 6}}};
  } else {
    constexpr int side = Count == 4 ? 2 : 3;
    constexpr double outer = side == 2 ? 0.57735026918962576 : 0.77459666924148338;  // the roots of 1/3 and 3/5
    constexpr std::array places{-outer, outer, 0.0};
    constexpr std::array weights{side == 2 ? 1 : 5.0 / 9, side == 2 ? 1 : 5.0 / 9, 8.0 / 9};
    std::array<GaussPoint, Count> rule{};
    for (int i = 0; i < Count; ++i) {
      rule[i] = {{places[i % side], places[i / side]}, weights[i % side] * weights[i / side]};
    }
    return rule;
  }
}

template <mesh::CellType Type, int Points>
constexpr auto table_of(mesh::ShapeValues::Row mesh::ShapeValues::*part) {
  std::array<std::array<double, mesh::nodes_per_cell(Type)>, Points> table{};
  for (int point = 0; point < Points; ++point) {
    const mesh::ShapeValues shape = mesh::shape_at(Type, gauss_rule<Points>()[point].at);
    std::copy_n((shape.*part).begin(), table[point].size(), table[point].begin());
  }
  return table;
}

/// A triangle or a quadrilateral, fully integrated.
template <mesh::CellType Type, int Points>
struct PlaneShape {
  static constexpr int nodes = mesh::nodes_per_cell(Type);
  static constexpr int points = Points;
  static constexpr bool is_triangle = mesh::corners_per_cell(Type) == 3;

  static constexpr auto rule = gauss_rule<Points>();
  static constexpr auto value = table_of<Type, Points>(&mesh::ShapeValues::value);
  static constexpr auto d_xi = table_of<Type, Points>(&mesh::ShapeValues::d_xi);
  static constexpr auto d_eta = table_of<Type, Points>(&mesh::ShapeValues::d_eta);

  /// The side of the regular cell with this area.
  static double size(double area) { return std::sqrt(is_triangle ? 4 * area / std::sqrt(3.0) : area); }

  /// The width of the band for a crack with this unit normal: the cell's extent along the normal (Oliver 1989). For
  /// a triangle it is over the cosine of the angle from the crack to the nearest edge, since a band zigzags along
  /// edges.
  static double band_width(const std::array<double, 4>& frame, const mesh::Point& normal) {
    if constexpr (!is_triangle) {
      return 2 *
             (std::abs(frame[3] * normal[0] - frame[1] * normal[1]) +
              std::abs(frame[0] * normal[1] - frame[2] * normal[0])) /
             (frame[0] * frame[3] - frame[1] * frame[2]);
    }
    const std::array<mesh::Point, 3> gradients{
        {{frame[0], frame[2]}, {frame[1], frame[3]}, {frame[0] + frame[1], frame[2] + frame[3]}}};
    double sum = 0;
    double cosine = 0;
    for (const auto& [x, y] : gradients) {
      const double along = std::abs(x * normal[0] + y * normal[1]);
      sum += along;
      cosine = std::max(cosine, along / std::hypot(x, y));
    }
    return 2 / (sum * cosine);
  }
};

/// The quadratic line, integrated at its nodes (Simpson's rule). Gauss points would make the tractions of a stiff
/// interface oscillate (Schellekens and de Borst 1993).
struct Line3 {
  static constexpr int nodes = 3;
  static constexpr int points = 3;
  using Row = std::array<double, nodes>;

  static constexpr std::array<double, points> weight{1.0 / 6, 1.0 / 6, 2.0 / 3};
  static constexpr std::array<Row, points> slope{{{-3, -1, 4}, {1, 3, -4}, {-1, 1, 0}}};
};

}  // namespace mesofit::fem
