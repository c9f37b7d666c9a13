#include "mesh/facets.hpp"

#include <algorithm>
#include <tuple>

#include "mesh/shape_functions.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

CellType type_of_facet(CellType type) {
  using enum CellType;
  switch (type) {
    case tetrahedron4:
      return triangle3;
    case tetrahedron10:
      return triangle6;
    case hexahedron8:
      return quadrilateral4;
    case hexahedron20:
      return quadrilateral8;
    case hexahedron27:
      return quadrilateral9;
    default:
      return has_middle_nodes(type) ? line3 : line2;
  }
}

struct FacetKey {
  /// In rising order, after -1 for each that it has less than four.
  std::array<int, 4> corners{-1, -1, -1, -1};
  /// Whether it runs from its lowest node on to the lower of that one's neighbours. The two cells at a facet see it run
  /// in opposite ways.
  bool runs_upwards = false;
  CellFacet owner;
};

/// Nothing for a facet that is collapsed, as where a quadrilateral names one node twice to make a triangle.
std::optional<FacetKey> key_of_facet(const MeshFile::Cell& cell, const CellFacet& owner) {
  FacetKey key{.owner = owner};
  const std::span<const int> corners = corners_of_facet(cell.type, owner.facet);
  int count = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if (const int node = cell.nodes[corners[i]]; node != cell.nodes[corners[(i + 1) % corners.size()]]) {
      key.corners[count++] = node;
    }
  }
  if (count < dimension_of(cell.type)) {
    return std::nullopt;
  }
  const auto lowest = std::min_element(key.corners.begin(), key.corners.begin() + count) - key.corners.begin();
  key.runs_upwards =
      count == 2 ? lowest == 0 : key.corners[(lowest + 1) % count] < key.corners[(lowest + count - 1) % count];
  std::ranges::sort(key.corners);
  return key;
}

}  // namespace

int facets_per_cell(CellType type) {
  return is_simplex(type) ? dimension_of(type) + 1 : 2 * dimension_of(type);
}

std::span<const int> corners_of_facet(CellType type, int facet) {
  if (dimension_of(type) == 2) {
    return edges_of(type)[facet];
  }
  return is_simplex(type) ? std::span<const int>(faces_of_tetrahedron[facet]) : faces_of_cube[facet];
}

MeshFile::Cell facet_as_cell(const MeshFile::Cell& cell, int facet) {
  const std::span<const int> corners = corners_of_facet(cell.type, facet);
  MeshFile::Cell result{type_of_facet(cell.type), {}, cell.tag, cell.line, cell.source};
  const auto add_node_between = [&](std::size_t one, std::size_t other) {
    const Point place = between(reference_corner(cell.type, corners[one]), reference_corner(cell.type, corners[other]));
    int node = 0;
    while (reference_node(cell.type, node) != place) {
      ++node;
    }
    result.nodes.push_back(cell.nodes[node]);
  };
  for (const int corner : corners) {
    result.nodes.push_back(cell.nodes[corner]);
  }
  for (const Edge& edge : has_middle_nodes(cell.type) ? edges_of(result.type) : std::span<const Edge>()) {
    add_node_between(edge[0], edge[1]);
  }
  if (result.type == CellType::quadrilateral9) {
    add_node_between(0, 2);
  }
  return result;
}

FacetMatching match_facets(std::span<const MeshFile::Cell> cells) {
  std::vector<FacetKey> keys;
  for (int cell = 0; cell < std::ssize(cells); ++cell) {
    for (int facet = 0; facet < facets_per_cell(cells[cell].type); ++facet) {
      if (const std::optional<FacetKey> key = key_of_facet(cells[cell], {cell, facet})) {
        keys.push_back(*key);
      }
    }
  }
  std::ranges::sort(keys, {},
                    [](const FacetKey& key) { return std::tie(key.corners, key.runs_upwards, key.owner.cell); });

  FacetMatching matching;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const bool is_like_last = i > 0 && keys[i - 1].corners == keys[i].corners;
    const bool is_like_next = i + 1 < keys.size() && keys[i + 1].corners == keys[i].corners;
    if (!is_like_last && !is_like_next) {
      matching.exterior.push_back(keys[i].owner);
    } else if (is_like_last && keys[i - 1].runs_upwards == keys[i].runs_upwards && !matching.fold) {
      matching.fold = {keys[i - 1].owner, keys[i].owner};
    }
  }
  return matching;
}

}  // namespace mesofit::mesh
