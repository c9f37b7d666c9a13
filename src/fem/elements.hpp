#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <stdexcept>

#include "core/lanes.hpp"
#include "fem/problem.hpp"
#include "fem/shapes.hpp"

/// An element is a table of shape functions at its integration points. A kind of kinematics turns such a table into
/// the operator B from nodal displacements to strains, and into its transpose. Neither knows a material.
namespace mesofit::fem {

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

  static double size(double area) { return Shape::size(area); }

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
            Shape::rule[point].weight * jacobian,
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

/// Calls `action` with the element for a type of cell. A new element is a shape and a line here.
template <class Action>
decltype(auto) with_element(mesh::CellType type, Action&& action) {
  using enum mesh::CellType;
  switch (type) {
    case triangle3:
      return action(Solid<PlaneShape<triangle3, 1>>{});
    case triangle6:
      return action(Solid<PlaneShape<triangle6, 3>>{});
    case quadrilateral4:
      return action(Solid<PlaneShape<quadrilateral4, 4>>{});
    case quadrilateral8:
      return action(Solid<PlaneShape<quadrilateral8, 9>>{});
    case quadrilateral9:
      return action(Solid<PlaneShape<quadrilateral9, 9>>{});
    case interface6:
      return action(Interface<Line3>{});
    default:
      throw std::invalid_argument("this type of cell cannot form a region");
  }
}

}  // namespace mesofit::fem
