#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include <functional>
#include <span>
#include <vector>

#include "fullfield/field_file.hpp"
#include "mesh/mesh.hpp"

namespace mesofit::fullfield {

/// A displacement or a force for each node, a row each.
using NodalVectors = Eigen::MatrixX2d;

/// The part of a flat specimen between two heights, from one free edge to the other.
struct GaugeSection {
  double bottom = 0;
  double top = 0;
  /// The x of the left and the right edge at a height.
  std::function<std::array<double, 2>(double y)> edges;
};

/// Quadrilaterals of the first or the second order, in level rows.
[[nodiscard]] mesh::Mesh mesh_of_gauge_section(const GaugeSection& section, int columns, int rows, int order);

/// A plane mesh on which measured displacements become strains, and stresses become nodal forces.
class Sheet {
 public:
  struct Point {
    Eigen::Vector2d at;
    double area = 0;
    /// Of its cell. The gradients are those of the reference coordinates.
    int cell = 0;
    double size = 0;
    mesh::CellType type{};
    std::array<mesh::Point, 3> gradients{};
    std::vector<int> nodes;
    /// The gradient of each node's shape function.
    Eigen::MatrixX2d slopes;

    [[nodiscard]] Eigen::Matrix2d gradient_of(const NodalVectors& displacements) const {
      return displacements(nodes, Eigen::indexing::all).transpose().lazyProduct(slopes);
    }
  };

  explicit Sheet(mesh::Mesh mesh);

  [[nodiscard]] const mesh::Mesh& mesh() const { return mesh_; }
  /// The integration points, cell by cell.
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] int cells() const { return points_.back().cell + 1; }
  [[nodiscard]] double cell_size() const;
  /// The nodes that are not on the outline.
  [[nodiscard]] const std::vector<int>& inner_nodes() const { return inner_nodes_; }

  struct Projection {
    NodalVectors displacements;
    /// The share of the nodes whose cells have a point.
    double coverage = 0;
  };

  /// The nodal displacements that fit the points best. No point is measured right at an edge, so a weak penalty on
  /// changes of the strain carries the field there; `smoothing` is its weight beside the points'. Points outside the
  /// mesh do not count. There are no displacements if the points leave them open.
  [[nodiscard]] Projection project(std::span<const MeasuredPoint> points, double smoothing) const;

 private:
  void link_cells();

  mesh::Mesh mesh_;
  std::vector<Point> points_;
  std::vector<int> inner_nodes_;
  /// The sum of the squared differences between the gradients at neighbouring integration points.
  Eigen::SparseMatrix<double> roughness_;
};

}  // namespace mesofit::fullfield
