#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <stdexcept>

#include "core/lanes.hpp"
#include "fem/problem.hpp"

/// An element is a table of shape functions at its integration points. A kind of kinematics turns such a table into
/// the operator B from nodal displacements to strains, and into its transpose. Neither knows a material.
namespace mesofit::fem {

/// The quadratic triangle with its three interior Gauss points.
struct Triangle6 {
  static constexpr int nodes = 6;
  static constexpr int points = 3;
  using Row = std::array<double, nodes>;

  static constexpr std::array<double, points> weight{1.0 / 6, 1.0 / 6, 1.0 / 6};
  static constexpr std::array<Row, points> value{{{2.0 / 9, -1.0 / 9, -1.0 / 9, 4.0 / 9, 1.0 / 9, 4.0 / 9},
                                                  {-1.0 / 9, 2.0 / 9, -1.0 / 9, 4.0 / 9, 4.0 / 9, 1.0 / 9},
                                                  {-1.0 / 9, -1.0 / 9, 2.0 / 9, 1.0 / 9, 4.0 / 9, 4.0 / 9}}};
  /// Derivatives along the reference axes from node 0 to node 1, and from node 0 to node 2.
  static constexpr std::array<Row, points> d_xi{{{-5.0 / 3, -1.0 / 3, 0, 2, 2.0 / 3, -2.0 / 3},
                                                 {1.0 / 3, 5.0 / 3, 0, -2, 2.0 / 3, -2.0 / 3},
                                                 {1.0 / 3, -1.0 / 3, 0, 0, 8.0 / 3, -8.0 / 3}}};
  static constexpr std::array<Row, points> d_eta{{{-5.0 / 3, 0, -1.0 / 3, -2.0 / 3, 2.0 / 3, 2},
                                                  {1.0 / 3, 0, -1.0 / 3, -8.0 / 3, 8.0 / 3, 0},
                                                  {1.0 / 3, 0, 5.0 / 3, -2.0 / 3, 2.0 / 3, -2}}};

  /// The side of the equilateral triangle with this area.
  static double size(double area) { return std::sqrt(4 * area / std::sqrt(3.0)); }

  /// The width of the band for a crack with this unit normal: the cell's extent along the normal (Oliver 1989), over
  /// the cosine of the angle from the crack to the nearest edge, since a band zigzags along edges.
  static double band_width(const std::array<double, 4>& frame, const mesh::Point& normal) {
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

/// The nodes' coordinates, summed with the factors of a table's row.
template <std::size_t Count>
mesh::Point interpolate(const std::array<double, Count>& row, const mesh::Mesh& mesh, std::span<const int> nodes) {
  mesh::Point sum{};
  for (std::size_t i = 0; i < Count; ++i) {
    for (int axis = 0; axis < dimension; ++axis) {
      sum[axis] += row[i] * mesh.nodes[nodes[i]][axis];
    }
  }
  return sum;
}

template <int Size>
struct PointGeometry {
  mesh::Point position;
  /// The area, or for an interface the length, that the point stands for.
  double measure;
  /// What the kinematics needs of the cell's shape.
  std::array<double, Size> frame;
};

/// Small strains (xx, yy, xy) of a plane solid. A point keeps only its inverse Jacobian: applying the table anew is
/// quicker than reading a stored B from memory.
template <class Shape>
struct Solid {
  static constexpr int dofs = dimension * Shape::nodes;
  static constexpr int points = Shape::points;
  static constexpr int components = 3;
  static constexpr int frame_size = 4;
  static constexpr bool is_solid = true;

  /// For a crack across the largest principal strain.
  static double band_width(const std::array<double, frame_size>& frame, const std::array<double, components>& strain) {
    const double angle = 0.5 * std::atan2(strain[2], strain[0] - strain[1]);
    return Shape::band_width(frame, {std::cos(angle), std::sin(angle)});
  }

  static PointGeometry<frame_size> geometry(int point, const mesh::Mesh& mesh, std::span<const int> nodes) {
    const auto [x_xi, y_xi] = interpolate(Shape::d_xi[point], mesh, nodes);
    const auto [x_eta, y_eta] = interpolate(Shape::d_eta[point], mesh, nodes);
    const double jacobian = x_xi * y_eta - x_eta * y_xi;
    return {interpolate(Shape::value[point], mesh, nodes),
            Shape::weight[point] * jacobian,
            {y_eta / jacobian, -y_xi / jacobian, -x_eta / jacobian, x_xi / jacobian}};
  }

  /// The frame is (d xi / dx, d eta / dx, d xi / dy, d eta / dy).
  static void strain(int point, const Lanes* frame, const Lanes* displacement, Lanes* strain) {
    Lanes u_xi = 0;
    Lanes u_eta = 0;
    Lanes v_xi = 0;
    Lanes v_eta = 0;
    for (int i = 0; i < Shape::nodes; ++i) {
      u_xi += Shape::d_xi[point][i] * displacement[2 * i];
      u_eta += Shape::d_eta[point][i] * displacement[2 * i];
      v_xi += Shape::d_xi[point][i] * displacement[2 * i + 1];
      v_eta += Shape::d_eta[point][i] * displacement[2 * i + 1];
    }
    strain[0] = frame[0] * u_xi + frame[1] * u_eta;
    strain[1] = frame[2] * v_xi + frame[3] * v_eta;
    strain[2] = frame[2] * u_xi + frame[3] * u_eta + frame[0] * v_xi + frame[1] * v_eta;
  }

  static void add_force(int point, const Lanes* frame, const Lanes& volume, const Lanes* stress, Lanes* force) {
    const Lanes x_xi = volume * (frame[0] * stress[0] + frame[2] * stress[2]);
    const Lanes x_eta = volume * (frame[1] * stress[0] + frame[3] * stress[2]);
    const Lanes y_xi = volume * (frame[2] * stress[1] + frame[0] * stress[2]);
    const Lanes y_eta = volume * (frame[3] * stress[1] + frame[1] * stress[2]);
    for (int i = 0; i < Shape::nodes; ++i) {
      force[2 * i] += Shape::d_xi[point][i] * x_xi + Shape::d_eta[point][i] * x_eta;
      force[2 * i + 1] += Shape::d_xi[point][i] * y_xi + Shape::d_eta[point][i] * y_eta;
    }
  }
};

/// The opening (normal, tangential) between two lines whose integration points are their nodes.
template <class Shape>
struct Interface {
  static constexpr int dofs = 2 * dimension * Shape::nodes;
  static constexpr int points = Shape::points;
  static constexpr int components = 2;
  static constexpr int frame_size = 2;
  static constexpr bool is_solid = false;

  static PointGeometry<frame_size> geometry(int point, const mesh::Mesh& mesh, std::span<const int> nodes) {
    const auto [x, y] = interpolate(Shape::slope[point], mesh, nodes);
    const double length = std::hypot(x, y);
    return {mesh.nodes[nodes[point]], Shape::weight[point] * length, {x / length, y / length}};
  }

  /// The frame is the unit tangent; the normal points from the left side to the right.
  static void strain(int point, const Lanes* frame, const Lanes* displacement, Lanes* opening) {
    const int twin = point + Shape::nodes;
    const Lanes x = displacement[2 * twin] - displacement[2 * point];
    const Lanes y = displacement[2 * twin + 1] - displacement[2 * point + 1];
    opening[0] = frame[1] * x - frame[0] * y;
    opening[1] = frame[0] * x + frame[1] * y;
  }

  static void add_force(int point, const Lanes* frame, const Lanes& area, const Lanes* traction, Lanes* force) {
    const int twin = point + Shape::nodes;
    const Lanes x = area * (frame[1] * traction[0] + frame[0] * traction[1]);
    const Lanes y = area * (frame[1] * traction[1] - frame[0] * traction[0]);
    force[2 * twin] += x;
    force[2 * twin + 1] += y;
    force[2 * point] += -x;
    force[2 * point + 1] += -y;
  }
};

/// Calls `action` with the element for a type of cell. A new element is a table above and a line here.
template <class Action>
decltype(auto) with_element(mesh::CellType type, Action&& action) {
  switch (type) {
    case mesh::CellType::triangle6:
      return action(Solid<Triangle6>{});
    case mesh::CellType::interface6:
      return action(Interface<Line3>{});
    default:
      throw std::invalid_argument("this type of cell cannot form a region");
  }
}

}  // namespace mesofit::fem
