#include "mesh/given_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/error.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

CellMap map_at(const MshFile& mesh, const MshFile::Cell& cell, const Point& at) {
  return {mesh.nodes, cell.type, cell.nodes, shape_at(cell.type, at)};
}

/// Swaps the first two reference axes.
void mirror_cell(MshFile::Cell& cell) {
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
bool is_sound_cell(const MshFile& mesh, const MshFile::Cell& cell) {
  const Point centre = reference_centre(cell.type);
  const double edge = distance(mesh.nodes[cell.nodes[0]], mesh.nodes[cell.nodes[1]]);
  bool is_sound = map_at(mesh, cell, centre).jacobian() > 1e-9 * std::pow(edge, mesh.dimension());
  for (int node = 0; node < std::ssize(cell.nodes); ++node) {
    is_sound = is_sound && map_at(mesh, cell, between(centre, reference_node(cell.type, node), 0.9)).jacobian() > 0;
  }
  return is_sound;
}

void orient_cells(MshFile& mesh) {
  std::map<int, int> turn_of_entity;
  for (const MshFile::Cell& cell : mesh.cells) {
    turn_of_entity[cell.entity] += map_at(mesh, cell, reference_centre(cell.type)).jacobian() < 0 ? -1 : 1;
  }
  for (MshFile::Cell& cell : mesh.cells) {
    if (turn_of_entity[cell.entity] < 0) {
      mirror_cell(cell);
    }
    if (!is_sound_cell(mesh, cell)) {
      throw InputError({mesh.file, cell.line},
                       fmt::format("element {} near ({:.6g}) is inverted, flat or folded", cell.tag,
                                   fmt::join(std::span(mesh.nodes[cell.nodes[0]]).first(mesh.dimension()), ", ")),
                       "put its nodes in the order of its neighbours', or mesh that place anew");
    }
    if (has_middle_nodes(cell.type) != has_middle_nodes(mesh.cells[0].type)) {
      throw InputError({mesh.file, cell.line},
                       fmt::format("elements {} and {} are of different orders", mesh.cells[0].tag, cell.tag),
                       "make all linear, or all quadratic");
    }
  }
}

void drop_loose_nodes(MshFile& mesh) {
  std::vector<int> place(mesh.nodes.size(), -1);
  std::vector<Point> nodes;
  for (MshFile::Cell& cell : mesh.cells) {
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
    std::ranges::for_each(group.boundary, renumber, &MshFile::Cell::nodes);
  }
}

/// Negative within the reference cell.
double distance_outside(CellType type, const Point& at) {
  const auto [low, high] = std::ranges::minmax(std::span(at).first(dimension_of(type)));
  return is_simplex(type) ? std::max(-low, at[0] + at[1] + at[2] - 1) : (std::max(-low, high) - 1) / 2;
}

}  // namespace

void prepare_cells(MshFile& mesh) {
  orient_cells(mesh);
  drop_loose_nodes(mesh);
}

NodeWeights mean_over(const MshFile& mesh, const MshFile::Group& group, const Density& density) {
  NodeWeights weights;
  for (const int node : group.points) {
    weights[node] = 0;
  }
  for (const int cell : group.cells) {
    for (const int node : mesh.cells[cell].nodes) {
      weights[node] = 0;
    }
  }
  const auto is_surface = [](const MshFile::Cell& part) { return dimension_of(part.type) == 2; };
  const bool has_surface = std::ranges::any_of(group.boundary, is_surface);
  const Density nothing = [](const Point&) { return 0; };
  for (const MshFile::Cell& part : group.boundary) {
    add_integrals(mesh.nodes, part.type, part.nodes, weights, is_surface(part) == has_surface ? density : nothing);
  }
  normalise(weights);
  return weights;
}

std::vector<NodeWeights> interpolations_at(const MshFile& mesh, const Point& point) {
  // In units of a cell. A point on a curved face may lie a little outside the cells that stand for it.
  constexpr double furthest_outside = 0.05;
  constexpr double rounding = 1e-6;

  std::multimap<double, NodeWeights> candidates;
  for (const MshFile::Cell& cell : mesh.cells) {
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
