#pragma once

#include <array>

#include "mesh/mesh.hpp"

/// The reference triangle has the corners (0, 0), (1, 0) and (0, 1); the reference square reaches from -1 to 1.
namespace mesofit::mesh {

/// Each node's shape function at one point of a reference cell, with its derivatives.
struct ShapeValues {
  using Row = std::array<double, most_cell_nodes>;

  Row value{};
  Row d_xi{};
  Row d_eta{};
};

[[nodiscard]] constexpr Point reference_node(CellType type, int node) {
  constexpr std::array<Point, 6> of_triangle{{{0, 0}, {1, 0}, {0, 1}, {0.5, 0}, {0.5, 0.5}, {0, 0.5}}};
  constexpr std::array<Point, 9> of_square{
      {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}, {0, 0}}};
  return corners_per_cell(type) == 3 ? of_triangle[node] : of_square[node];
}

[[nodiscard]] constexpr ShapeValues triangle_shape(bool is_quadratic, Point at) {
  const std::array<double, 3> area{1 - at[0] - at[1], at[0], at[1]};
  constexpr std::array<double, 3> along_xi{-1, 1, 0};
  constexpr std::array<double, 3> along_eta{-1, 0, 1};
  ShapeValues shape;
  for (int i = 0; i < 3; ++i) {
    const double slope = is_quadratic ? 4 * area[i] - 1 : 1;
    shape.value[i] = is_quadratic ? area[i] * (2 * area[i] - 1) : area[i];
    shape.d_xi[i] = slope * along_xi[i];
    shape.d_eta[i] = slope * along_eta[i];
    if (const int j = (i + 1) % 3; is_quadratic) {
      shape.value[3 + i] = 4 * area[i] * area[j];
      shape.d_xi[3 + i] = 4 * (along_xi[i] * area[j] + area[i] * along_xi[j]);
      shape.d_eta[3 + i] = 4 * (along_eta[i] * area[j] + area[i] * along_eta[j]);
    }
  }
  return shape;
}

/// Products of Lagrange's polynomials. With eight nodes, the middle one's function is shared out among the others.
[[nodiscard]] constexpr ShapeValues square_shape(CellType type, Point at) {
  const bool is_linear = type == CellType::quadrilateral4;
  const auto value_and_slope = [is_linear](double node, double x) {
    if (is_linear) {
      return Point{(1 + node * x) / 2, node / 2};
    }
    return node == 0 ? Point{1 - x * x, -2 * x} : Point{x * (x + node) / 2, x + node / 2};
  };
  ShapeValues shape;
  for (int i = 0; i < (is_linear ? 4 : 9); ++i) {
    const Point xi = value_and_slope(reference_node(type, i)[0], at[0]);
    const Point eta = value_and_slope(reference_node(type, i)[1], at[1]);
    shape.value[i] = xi[0] * eta[0];
    shape.d_xi[i] = xi[1] * eta[0];
    shape.d_eta[i] = xi[0] * eta[1];
  }
  if (type == CellType::quadrilateral8) {
    for (ShapeValues::Row* row : {&shape.value, &shape.d_xi, &shape.d_eta}) {
      for (int i = 0; i < 8; ++i) {
        (*row)[i] += (i < 4 ? -0.25 : 0.5) * (*row)[8];
      }
      (*row)[8] = 0;
    }
  }
  return shape;
}

/// For a triangle or a quadrilateral.
[[nodiscard]] constexpr ShapeValues shape_at(CellType type, Point at) {
  return corners_per_cell(type) == 3 ? triangle_shape(type == CellType::triangle6, at) : square_shape(type, at);
}

}  // namespace mesofit::mesh
