#pragma once

#include <optional>
#include <span>
#include <vector>

#include "mesh/mesh_file.hpp"

/// The facets of a cell are the edges of a plane one and the faces of a solid one.
namespace mesofit::mesh {

[[nodiscard]] int facets_per_cell(CellType type);

/// A facet's corners among those of its cell, counter-clockwise as seen from outside.
[[nodiscard]] std::span<const int> corners_of_facet(CellType type, int facet);

/// As a cell of one dimension less, with its middle nodes.
[[nodiscard]] MeshFile::Cell facet_as_cell(const MeshFile::Cell& cell, int facet);

struct CellFacet {
  int cell = 0;
  int facet = 0;
};

struct FacetMatching {
  /// Those that no other cell has.
  std::vector<CellFacet> exterior;
  /// Two cells that have a facet in common, and lie on the same side of it if both are oriented alike.
  std::optional<std::array<CellFacet, 2>> fold;
};

/// Matches the facets of the cells by their corners, in O(n log n).
[[nodiscard]] FacetMatching match_facets(std::span<const MeshFile::Cell> cells);

}  // namespace mesofit::mesh
