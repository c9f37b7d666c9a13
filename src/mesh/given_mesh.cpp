#include "mesh/given_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/error.hpp"
#include "mesh/plane.hpp"
#include "mesh/shape_functions.hpp"

namespace mesofit::mesh {
namespace {

/// The map from the reference cell, near one point.
struct LocalMap {
  Point position{};
  Point along_xi{};
  Point along_eta{};

  LocalMap(const MshFile& mesh, const MshFile::Cell& cell, const Point& at) {
    const ShapeValues shape = shape_at(cell.type, at);
    for (std::size_t i = 0; i < cell.nodes.size(); ++i) {
      for (int axis = 0; axis < 2; ++axis) {
        position[axis] += shape.value[i] * mesh.nodes[cell.nodes[i]][axis];
        along_xi[axis] += shape.d_xi[i] * mesh.nodes[cell.nodes[i]][axis];
        along_eta[axis] += shape.d_eta[i] * mesh.nodes[cell.nodes[i]][axis];
      }
    }
  }

  [[nodiscard]] double jacobian() const { return along_xi[0] * along_eta[1] - along_xi[1] * along_eta[0]; }
};

Point reference_centre(CellType type) {
  return corners_per_cell(type) == 3 ? Point{1.0 / 3, 1.0 / 3} : Point{0, 0};
}

void mirror_cell(MshFile::Cell& cell) {
  const int corners = corners_per_cell(cell.type);
  std::reverse(cell.nodes.begin() + 1, cell.nodes.begin() + corners);
  if (std::ssize(cell.nodes) > corners) {
    std::reverse(cell.nodes.begin() + corners, cell.nodes.begin() + 2L * corners);
  }
}

/// Tried at the centre and a little inside each node, so that the singular corner of a quarter-point cell passes.
bool is_sound_cell(const MshFile& mesh, const MshFile::Cell& cell) {
  const Point centre = reference_centre(cell.type);
  const double edge = distance(mesh.nodes[cell.nodes[0]], mesh.nodes[cell.nodes[1]]);
  bool is_sound = LocalMap(mesh, cell, centre).jacobian() > 1e-9 * edge * edge;
  for (int node = 0; node < std::ssize(cell.nodes); ++node) {
    const Point rim = reference_node(cell.type, node);
    const Point inside{std::lerp(centre[0], rim[0], 0.9), std::lerp(centre[1], rim[1], 0.9)};
    is_sound = is_sound && LocalMap(mesh, cell, inside).jacobian() > 0;
  }
  return is_sound;
}

void orient_cells(MshFile& mesh) {
  std::map<int, int> turn_of_surface;
  for (const MshFile::Cell& cell : mesh.cells) {
    turn_of_surface[cell.surface] += LocalMap(mesh, cell, reference_centre(cell.type)).jacobian() < 0 ? -1 : 1;
  }
  for (MshFile::Cell& cell : mesh.cells) {
    if (turn_of_surface[cell.surface] < 0) {
      mirror_cell(cell);
    }
    if (!is_sound_cell(mesh, cell)) {
      throw InputError({mesh.file, cell.line},
                       fmt::format("element {} near ({:.6g}) is inverted, flat or folded", cell.tag,
                                   fmt::join(mesh.nodes[cell.nodes[0]], ", ")),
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
    std::ranges::for_each(group.edges, renumber);
  }
}

/// Where the point lies in the reference cell, by Newton's method; nothing if it is far from the cell.
std::optional<Point> reference_position(const MshFile& mesh, const MshFile::Cell& cell, const Point& point) {
  Point at = reference_centre(cell.type);
  for (int iteration = 0; iteration < 20 && std::hypot(at[0], at[1]) < 3; ++iteration) {
    const LocalMap map(mesh, cell, at);
    const Point miss{point[0] - map.position[0], point[1] - map.position[1]};
    const Point step{(miss[0] * map.along_eta[1] - miss[1] * map.along_eta[0]) / map.jacobian(),
                     (miss[1] * map.along_xi[0] - miss[0] * map.along_xi[1]) / map.jacobian()};
    at = {at[0] + step[0], at[1] + step[1]};
    if (std::hypot(step[0], step[1]) < 1e-9) {
      return at;
    }
  }
  return std::nullopt;
}

/// Negative within the reference cell.
double distance_outside(CellType type, const Point& at) {
  return corners_per_cell(type) == 3 ? std::max({-at[0], -at[1], at[0] + at[1] - 1})
                                     : (std::max(std::abs(at[0]), std::abs(at[1])) - 1) / 2;
}

}  // namespace

void prepare_cells(MshFile& mesh) {
  orient_cells(mesh);
  drop_loose_nodes(mesh);
}

NodeWeights mean_over(const MshFile& mesh, const MshFile::Group& group) {
  NodeWeights weights;
  for (const int node : group.points) {
    weights[node] = group.edges.empty() ? 1 : 0;
  }
  for (const int cell : group.cells) {
    for (const int node : mesh.cells[cell].nodes) {
      weights[node] = group.edges.empty() ? 1 : 0;
    }
  }
  for (const std::vector<int>& edge : group.edges) {
    const double length = distance(mesh.nodes[edge[0]], mesh.nodes[edge[1]]);
    for (std::size_t i = 0; i < edge.size(); ++i) {
      weights[edge[i]] += length * (edge.size() == 2 ? 0.5 : i < 2 ? 1.0 / 6 : 2.0 / 3);
    }
  }
  double sum = 0;
  for (const auto& [node, weight] : weights) {
    sum += weight;
  }
  for (auto& [node, weight] : weights) {
    weight = sum > 0 ? weight / sum : 1 / static_cast<double>(weights.size());
  }
  return weights;
}

std::vector<NodeWeights> interpolations_at(const MshFile& mesh, const Point& point) {
  // In units of a cell. A point on a curved face may lie a little outside the cells that stand for it.
  constexpr double furthest_outside = 0.05;
  constexpr double rounding = 1e-6;

  std::multimap<double, NodeWeights> candidates;
  for (const MshFile::Cell& cell : mesh.cells) {
    const auto at = reference_position(mesh, cell, point);
    if (at && distance_outside(cell.type, *at) < furthest_outside) {
      NodeWeights& weights = candidates.emplace(distance_outside(cell.type, *at), NodeWeights())->second;
      for (std::size_t i = 0; i < cell.nodes.size(); ++i) {
        weights[cell.nodes[i]] += shape_at(cell.type, *at).value[i];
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
