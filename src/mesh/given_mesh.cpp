#include "mesh/given_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "core/error.hpp"
#include "mesh/facets.hpp"
#include "mesh/overlap.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

CellMap map_at(const MeshFile& mesh, const MeshFile::Cell& cell, const Point& at) {
  return {mesh.nodes, cell.type, cell.nodes, shape_at(cell.type, at)};
}

/// Swaps the first two reference axes.
void mirror_cell(MeshFile::Cell& cell) {
  for (int node = 0; node < std::ssize(cell.nodes); ++node) {
    const auto [xi, eta, zeta] = reference_node(cell.type, node);
    for (int image = 0; image < node; ++image) {
      if (reference_node(cell.type, image) == Point{eta, xi, zeta}) {
        std::swap(cell.nodes[node], cell.nodes[image]);
      }
    }
  }
}

/// Tried at the centre and a little inside each node, so that the singular corner of a quarter-point cell passes.
bool is_sound_cell(const MeshFile& mesh, const MeshFile::Cell& cell) {
  const Point centre = reference_centre(cell.type);
  const double edge = distance(mesh.nodes[cell.nodes[0]], mesh.nodes[cell.nodes[1]]);
  bool is_sound = map_at(mesh, cell, centre).jacobian() > 1e-9 * std::pow(edge, mesh.dimension());
  for (int node = 0; node < std::ssize(cell.nodes); ++node) {
    is_sound = is_sound && map_at(mesh, cell, between(centre, reference_node(cell.type, node), 0.9)).jacobian() > 0;
  }
  return is_sound;
}

void orient_cells(MeshFile& mesh) {
  for (MeshFile::Cell& cell : mesh.cells) {
    if (map_at(mesh, cell, reference_centre(cell.type)).jacobian() < 0) {
      mirror_cell(cell);
    }
    if (!is_sound_cell(mesh, cell)) {
      throw InputError(mesh.where(cell),
                       fmt::format("element {} near {} is inverted, flat or folded", mesh.label(cell),
                                   mesh.text_of(mesh.nodes[cell.nodes[0]])),
                       "list its corners in turn, either way round, or mesh that place anew");
    }
    if (has_middle_nodes(cell.type) != has_middle_nodes(mesh.cells[0].type)) {
      throw InputError(
          mesh.where(cell),
          fmt::format("elements {} and {} are of different orders", mesh.label(mesh.cells[0]), mesh.label(cell)),
          "make all linear, or all quadratic");
    }
  }
}

void drop_loose_nodes(MeshFile& mesh) {
  std::vector<int> place(mesh.nodes.size(), -1);
  std::vector<Point> nodes;
  for (MeshFile::Cell& cell : mesh.cells) {
    for (int& node : cell.nodes) {
      if (place[node] < 0) {
        place[node] = static_cast<int>(nodes.size());
        nodes.push_back(mesh.nodes[node]);
      }
      node = place[node];
    }
  }
  mesh.nodes = std::move(nodes);
  const auto renumber = [&](std::vector<int>& list) {
    std::ranges::transform(list, list.begin(), [&](int node) { return place[node]; });
  };
  for (auto& [name, group] : mesh.groups) {
    renumber(group.points);
    std::ranges::for_each(group.boundary, renumber, &MeshFile::Cell::nodes);
  }
}

/// A cell that a group lists twice is one cell, and a doubled line or face must not bear twice its share of a load.
void drop_repeated_members(MeshFile::Group& group) {
  std::set<int> cells;
  std::erase_if(group.cells, [&](int cell) { return !cells.insert(cell).second; });
  std::set<std::set<int>> parts;
  std::erase_if(group.boundary, [&](const MeshFile::Cell& part) {
    return !parts.emplace(part.nodes.begin(), part.nodes.end()).second;
  });
}

void refuse_overlap(const MeshFile& mesh) {
  const std::optional<Overlap> overlap = find_overlap(mesh);
  if (!overlap) {
    return;
  }
  const MeshFile::Cell& one = mesh.cells[overlap->cells[0]];
  const MeshFile::Cell& other = mesh.cells[overlap->cells[1]];
  const std::string both = fmt::format("elements {} and {}", mesh.label(one), mesh.label(other));
  const auto position = [&](int node) { return mesh.nodes[node]; };
  if (std::ranges::is_permutation(one.nodes, other.nodes, {}, position, position)) {
    throw InputError(
        mesh.where(other),
        fmt::format("{} near {} are doubled: they overlap wholly", both, mesh.text_of(overlap->place)),
        "delete one of them; if they are of an inclusion and of what surrounds it, cut a hole for the inclusion");
  }
  throw InputError(mesh.where(other), fmt::format("{} overlap near {}", both, mesh.text_of(overlap->place)),
                   "cut a hole for each inclusion out of what surrounds it, and let no part reach into another; or "
                   "if an element is folded over its neighbour, mesh that place anew");
}

/// The facets, or else the edges, of the mesh's boundary that consist of these nodes. None unless they have them all.
std::vector<MeshFile::Cell> boundary_of_nodes(const MeshFile& mesh, const std::vector<int>& points) {
  const std::set<int> nodes(points.begin(), points.end());
  const auto is_in_set = [&](int node) { return nodes.contains(node); };
  std::vector<MeshFile::Cell> facets;
  for (const auto& [cell, facet] : nodes.size() > 1 ? match_facets(mesh.cells).exterior : std::vector<CellFacet>()) {
    facets.push_back(facet_as_cell(mesh.cells[cell], facet));
  }
  std::vector<MeshFile::Cell> edges;
  for (const MeshFile::Cell& facet : facets) {
    for (int edge = 0; mesh.dimension() == 3 && edge < facets_per_cell(facet.type); ++edge) {
      // Two facets have each edge, and see it run in opposite ways.
      if (MeshFile::Cell line = facet_as_cell(facet, edge); line.nodes[0] < line.nodes[1]) {
        edges.push_back(std::move(line));
      }
    }
  }
  for (std::vector<MeshFile::Cell>* parts : {&facets, &edges}) {
    std::erase_if(*parts, [&](const MeshFile::Cell& part) { return !std::ranges::all_of(part.nodes, is_in_set); });
    std::set<int> covered;
    for (const MeshFile::Cell& part : *parts) {
      covered.insert(part.nodes.begin(), part.nodes.end());
    }
    if (covered == nodes) {
      return std::move(*parts);
    }
  }
  return {};
}

}  // namespace

void prepare_cells(MeshFile& mesh) {
  orient_cells(mesh);
  refuse_overlap(mesh);
  for (auto& [name, group] : mesh.groups) {
    drop_repeated_members(group);
  }
  drop_loose_nodes(mesh);
}

NodeWeights mean_over(const MeshFile& mesh, const MeshFile::Group& group, const Density& density) {
  NodeWeights weights;
  for (const int node : group.points) {
    weights[node] = 0;
  }
  // Abaqus/CAE gives an edge or a face a node set, and an element set of the same name with the elements along it.
  const bool is_of_abaqus = mesh.format == MeshFile::Format::abaqus;
  const bool are_cells_meant = !is_of_abaqus || (group.points.empty() && group.boundary.empty());
  const std::vector<MeshFile::Cell> boundary =
      is_of_abaqus && group.boundary.empty() ? boundary_of_nodes(mesh, group.points) : group.boundary;
  for (const int cell : are_cells_meant ? std::span(group.cells) : std::span<const int>()) {
    for (const int node : mesh.cells[cell].nodes) {
      weights[node] = 0;
    }
  }
  const auto is_surface = [](const MeshFile::Cell& part) { return dimension_of(part.type) == 2; };
  const bool has_surface = std::ranges::any_of(boundary, is_surface);
  const Density nothing = [](const Point&) { return 0; };
  for (const MeshFile::Cell& part : boundary) {
    add_integrals(mesh.nodes, part.type, part.nodes, weights, is_surface(part) == has_surface ? density : nothing);
  }
  normalise(weights);
  return weights;
}

std::vector<NodeWeights> interpolations_at(const MeshFile& mesh, const Point& point) {
  // In units of a cell. A point on a curved face may lie a little outside the cells that stand for it.
  constexpr double furthest_outside = 0.05;
  constexpr double rounding = 1e-6;

  std::multimap<double, NodeWeights> candidates;
  for (const MeshFile::Cell& cell : mesh.cells) {
    const auto at = reference_position(mesh.nodes, cell.type, cell.nodes, point);
    if (at && distance_outside(cell.type, *at) < furthest_outside) {
      NodeWeights& weights = candidates.emplace(distance_outside(cell.type, *at), NodeWeights())->second;
      const ShapeValues shape = shape_at(cell.type, *at);
      for (std::size_t i = 0; i < cell.nodes.size(); ++i) {
        weights[cell.nodes[i]] += shape.value[i];
      }
    }
  }

  std::vector<NodeWeights> found;
  for (const auto& [outside, weights] : candidates) {
    const auto is_alike = [&own = weights](const NodeWeights& other) {
      return std::ranges::all_of(own, [&](const auto& term) {
        return std::abs(term.second - (other.contains(term.first) ? other.at(term.first) : 0)) < 1e3 * rounding;
      });
    };
    if (found.empty() || (outside < rounding && std::ranges::none_of(found, is_alike))) {
      found.push_back(weights);
    }
  }
  return found;
}

}  // namespace mesofit::mesh
