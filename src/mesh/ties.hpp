#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "mesh/mesh_file.hpp"

/// A tie between two surfaces whose meshes match is the same as nodes that both share.
namespace mesofit::mesh {

struct TiedNodes {
  /// Each node of the secondary surface, and the node of the main one at the same place.
  std::vector<std::array<int, 2>> pairs;
  /// A node of the secondary surface that lies within the main one's bounds, but at none of its nodes.
  std::optional<int> unmatched;
};

/// Nodes are at the same place if they are closer than `tolerance` along each axis.
[[nodiscard]] TiedNodes match_tied_nodes(std::span<const Point> nodes, std::span<const int> secondary,
                                         std::span<const int> main, double tolerance);

/// Lets the cells and the groups have one node for all that these pairs join.
void merge_nodes(MeshFile& mesh, std::span<const std::array<int, 2>> pairs);

}  // namespace mesofit::mesh
