#include "mesh/ties.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/box_tree.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {

TiedNodes match_tied_nodes(std::span<const Point> nodes, std::span<const int> secondary, std::span<const int> main,
                           double tolerance) {
  std::vector<BoundingBox> surroundings;
  BoundingBox all;
  for (const int node : main) {
    surroundings.push_back({difference(nodes[node], {tolerance, tolerance, tolerance}),
                            difference(nodes[node], {-tolerance, -tolerance, -tolerance})});
    all.include(surroundings.back().low);
    all.include(surroundings.back().high);
  }
  const BoxTree tree(surroundings);
  TiedNodes tied;
  for (const int node : secondary) {
    if (const std::vector<int> near = tree.containing(nodes[node]); !near.empty()) {
      tied.pairs.push_back({node, main[near[0]]});
    } else if (all.contains(nodes[node])) {
      tied.unmatched = node;
    }
  }
  return tied;
}

// Union-find, since one node may be in several ties.
void merge_nodes(MeshFile& mesh, std::span<const std::array<int, 2>> pairs) {
  std::vector<int> parent(mesh.nodes.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&](int node) {
    while (parent[node] != node) {
      node = parent[node] = parent[parent[node]];
    }
    return node;
  };
  for (const auto& [secondary, main] : pairs) {
    const int root = root_of(main);
    parent[root_of(secondary)] = root;
  }
  const auto merge = [&](std::vector<int>& list) { std::ranges::transform(list, list.begin(), root_of); };
  std::ranges::for_each(mesh.cells, merge, &MeshFile::Cell::nodes);
  for (auto& [name, group] : mesh.groups) {
    merge(group.points);
    std::ranges::for_each(group.boundary, merge, &MeshFile::Cell::nodes);
  }
}

}  // namespace mesofit::mesh
