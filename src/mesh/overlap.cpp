#include "mesh/overlap.hpp"

#include <algorithm>

#include "mesh/box_tree.hpp"
#include "mesh/cell_map.hpp"
#include "mesh/facets.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

/// In reference coordinates: beside the facet's corners, its centre and the places half way between. They are a tenth
/// of the way to the cell's centre, which is the last of them.
std::vector<Point> probes_behind(CellType type, int facet) {
  constexpr double depth = 0.1;
  const std::span<const int> corners = corners_of_facet(type, facet);
  Point middle{};
  for (int count = 0; const int corner : corners) {
    middle = between(middle, reference_corner(type, corner), 1.0 / ++count);
  }
  std::vector<Point> probes{middle};
  for (const int corner : corners) {
    probes.push_back(reference_corner(type, corner));
    probes.push_back(between(middle, probes.back()));
  }
  for (Point& probe : probes) {
    probe = between(probe, reference_centre(type), depth);
  }
  probes.push_back(reference_centre(type));
  return probes;
}

BoxTree tree_of_cells(const MeshFile& mesh) {
  std::vector<BoundingBox> boxes(mesh.cells.size());
  for (std::size_t cell = 0; cell < boxes.size(); ++cell) {
    for (const int node : mesh.cells[cell].nodes) {
      boxes[cell].include(mesh.nodes[node]);
    }
  }
  return BoxTree(boxes);
}

Point position_in(const MeshFile& mesh, int index, const Point& at) {
  const MeshFile::Cell& cell = mesh.cells[index];
  return CellMap(mesh.nodes, cell.type, cell.nodes, shape_at(cell.type, at)).position;
}

/// A point on its facet counts, since it is well inside the cell that it comes from.
bool is_covered_by(const MeshFile& mesh, const MeshFile::Cell& cell, const Point& point) {
  constexpr double rounding = 1e-9;
  const std::optional<Point> at = reference_position(mesh.nodes, cell.type, cell.nodes, point);
  return at && distance_outside(cell.type, *at) < rounding;
}

}  // namespace

std::optional<Overlap> find_overlap(const MeshFile& mesh) {
  const FacetMatching facets = match_facets(mesh.cells);
  if (facets.fold) {
    const auto [one, other] = *facets.fold;
    const Point beside_facet = probes_behind(mesh.cells[other.cell].type, other.facet)[0];
    return Overlap{{one.cell, other.cell}, position_in(mesh, other.cell, beside_facet)};
  }
  const BoxTree tree = tree_of_cells(mesh);
  for (const auto& [cell, facet] : facets.exterior) {
    for (const Point& probe : probes_behind(mesh.cells[cell].type, facet)) {
      const Point point = position_in(mesh, cell, probe);
      for (const int other : tree.containing(point)) {
        if (other != cell && is_covered_by(mesh, mesh.cells[other], point)) {
          return Overlap{{std::min(cell, other), std::max(cell, other)}, point};
        }
      }
    }
  }
  return std::nullopt;
}

}  // namespace mesofit::mesh
