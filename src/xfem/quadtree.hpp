#pragma once

#include <map>
#include <span>
#include <vector>

#include "xfem/geometry.hpp"

namespace mesofit::xfem {

/// Straight triangles of six nodes and quadrilaterals of nine, each of which may be split into four (Unger 2009, 2.7).
///
/// Neighbours across an edge differ by one level at most. Cells and nodes keep their numbers as the tree grows.
class Quadtree {
 public:
  struct Cell {
    mesh::CellType type{};
    std::vector<int> nodes;
    /// Of the mesh that the tree began with.
    int region = 0;
    int level = 0;
    int parent = -1;
    /// The other three follow. 0 in a leaf.
    int first_child = 0;
    Polygon outline;
    Vec middle;
    double diameter = 0;

    [[nodiscard]] std::span<const int> corners() const { return std::span(nodes).first(outline.size()); }
  };

  /// Only the corners of the mesh's cells count. No cell is split more than `levels` times.
  Quadtree(const mesh::Mesh& mesh, int levels);

  [[nodiscard]] const std::vector<mesh::Point>& nodes() const { return nodes_; }
  [[nodiscard]] const Cell& cell(int index) const { return cells_[index]; }
  [[nodiscard]] int size() const { return static_cast<int>(cells_.size()); }
  [[nodiscard]] std::vector<int> leaves() const;
  /// Those that a segment touches, or passes within this distance.
  [[nodiscard]] std::vector<int> leaves_at(const Segment& segment, double distance = 0) const;
  /// The one that a point is deepest in, or -1.
  [[nodiscard]] int leaf_at(const Vec& point) const;
  /// The diameter that the cells at a point have at the last level, or 0 outside.
  [[nodiscard]] double finest_diameter_at(const Vec& point) const;

  /// With the specimen on their left.
  [[nodiscard]] const std::vector<Segment>& boundary() const { return boundary_; }
  /// For each of its edges, the one that follows.
  [[nodiscard]] const std::vector<int>& next_on_boundary() const { return next_on_boundary_; }
  [[nodiscard]] double distance_to_boundary(const Vec& point) const;

  /// Brings the cells that a segment touches to the last level; `with_ring`, all that share a corner with them too.
  void refine(const Segment& segment, bool with_ring);
  void refine_around(const Vec& point, double radius);

  /// A node on the edge of a larger cell follows that edge's three nodes, with these weights.
  using Masters = std::array<std::pair<int, double>, 3>;
  [[nodiscard]] std::map<int, Masters> hanging_nodes() const;

 private:
  struct Edge {
    int middle = 0;
    std::vector<int> cells;
  };
  using Ends = std::pair<int, int>;

  [[nodiscard]] static Ends ends_of(const Cell& cell, std::size_t edge);
  void add_cell(const std::vector<int>& corners, int region, int parent);
  void split_cell(int index);
  /// Whether any was not at the last level.
  bool split_all(const std::vector<int>& cells);

  int levels_;
  int roots_ = 0;
  std::vector<mesh::Point> nodes_;
  std::vector<Cell> cells_;
  std::map<Ends, Edge> edges_;
  std::vector<Segment> boundary_;
  std::vector<int> next_on_boundary_;
};

}  // namespace mesofit::xfem
