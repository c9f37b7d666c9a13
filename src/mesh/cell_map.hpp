#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>

#include "mesh/shape_functions.hpp"

namespace mesofit::mesh {

/// The map from a reference cell into the mesh, near one point.
struct CellMap {
  Point position{};
  /// Along each reference axis. One that the cell lacks has the mesh's own axis.
  std::array<Point, 3> along{};

  /// `nodes` may go on beyond those of `type`, as an interface's do.
  CellMap(std::span<const Point> positions, CellType type, std::span<const int> nodes, const ShapeValues& shape);

  /// For a cell that fills its mesh's space. Negative if it is inverted.
  [[nodiscard]] double jacobian() const;
  /// The gradients of the reference coordinates, for the same.
  [[nodiscard]] std::array<Point, 3> inverse() const;
};

/// Where a point lies in the reference cell, by Newton's method; nothing if it is far from the cell.
[[nodiscard]] std::optional<Point> reference_position(std::span<const Point> positions, CellType type,
                                                      std::span<const int> nodes, const Point& point);

/// Of a point from the reference cell, in units of the cell. Negative within it.
[[nodiscard]] double distance_outside(CellType type, const Point& at);

/// By node.
using NodeWeights = std::map<int, double>;
using Density = std::function<double(const Point&)>;

/// Adds the integral of each node's shape function over a line or a surface, times the density if there is one.
void add_integrals(std::span<const Point> positions, CellType type, std::span<const int> nodes, NodeWeights& weights,
                   const Density& density = nullptr);

/// Scales them to a sum of one. If they have none, all get the same.
void normalise(NodeWeights& weights);

/// Around the y axis, in a plane mesh that is turned about it.
[[nodiscard]] double circumference_at(const Point& point);

}  // namespace mesofit::mesh
