#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace mesofit::mesh {

/// Nodes are in Gmsh's order: corners counter-clockwise, then the middles of the edges 01, 12 and so on, then the
/// centre.
enum class CellType {
  /// An edge on the boundary: its two ends, then its middle.
  line3,
  triangle6,
  /// Two `line3` at the same place. Nodes 0 to 2 belong to the cell on the left of the direction from node 0 to
  /// node 1, and nodes 3 to 5 are their twins in the cell on the right.
  interface6,
  triangle3,
  quadrilateral4,
  quadrilateral8,
  quadrilateral9,
};

inline constexpr int most_cell_nodes = 9;

[[nodiscard]] constexpr int nodes_per_cell(CellType type) {
  constexpr std::array counts{3, 6, 6, 3, 4, 8, 9};
  return counts[static_cast<int>(type)];
}

/// For a triangle or a quadrilateral.
[[nodiscard]] constexpr int corners_per_cell(CellType type) {
  return type == CellType::triangle3 || type == CellType::triangle6 ? 3 : 4;
}

[[nodiscard]] constexpr bool has_middle_nodes(CellType type) {
  return type != CellType::triangle3 && type != CellType::quadrilateral4;
}

/// Equal for two cells that share this edge of a triangle or a quadrilateral.
[[nodiscard]] inline std::pair<int, int> edge_key(CellType type, std::span<const int> nodes, int edge) {
  const int corners = corners_per_cell(type);
  if (has_middle_nodes(type)) {
    return {nodes[corners + edge], nodes[corners + edge]};
  }
  return std::minmax(nodes[edge], nodes[(edge + 1) % corners]);
}

/// Cells of one type that bear one name.
struct CellGroup {
  std::string name;
  CellType type = CellType::triangle6;
  /// The nodes of the first cell, then those of the second, and so on.
  std::vector<int> nodes;

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()) / nodes_per_cell(type); }
  [[nodiscard]] std::span<const int> cell(int index) const {
    return std::span(nodes).subspan(index * nodes_per_cell(type), nodes_per_cell(type));
  }

  bool operator==(const CellGroup&) const = default;
};

using Point = std::array<double, 2>;

/// A whole plane mesh. Every node belongs to a cell of some region.
struct Mesh {
  std::vector<Point> nodes;
  /// Each region gets one material. None is empty.
  std::vector<CellGroup> regions;
  /// Named parts of the outline, as `line3`.
  std::map<std::string, CellGroup> boundaries;
  /// Named single nodes.
  std::map<std::string, int> landmarks;

  bool operator==(const Mesh&) const = default;
};

}  // namespace mesofit::mesh
