#include "mesh/separators.hpp"

#include <metis.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace mesofit::mesh {
namespace {

struct WeighedCell {
  std::vector<int> corners;
  int weight;
  int part = 0;
};

std::vector<WeighedCell> weighed_cells(const Mesh& mesh, std::span<const int> weight_per_region) {
  std::vector<WeighedCell> cells;
  for (std::size_t index = 0; index < mesh.regions.size(); ++index) {
    const CellGroup& region = mesh.regions[index];
    for (int cell = 0; cell < region.size(); ++cell) {
      cells.push_back({.weight = weight_per_region[index]});
      for (int place = 0; const int node : region.cell(cell)) {
        if (place++ % nodes_per_cell(side_of(region.type)) < corners_per_cell(region.type)) {
          cells.back().corners.push_back(node);
        }
      }
    }
  }
  return cells;
}

/// The corners of some cells. Two are neighbours if a cell has both.
struct CornerGraph {
  /// Of each node of the mesh; -1 if it is not among them.
  std::vector<idx_t> vertex;
  /// Each one's share of its cells' weights.
  std::vector<idx_t> weights;
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;

  CornerGraph(std::span<const WeighedCell* const> cells, std::size_t nodes) : vertex(nodes, -1) {
    std::vector<std::vector<int>> adjacent(nodes);
    std::vector<double> shares(nodes);
    for (const WeighedCell* cell : cells) {
      for (const int node : cell->corners) {
        adjacent[node].insert(adjacent[node].end(), cell->corners.begin(), cell->corners.end());
        shares[node] += cell->weight / static_cast<double>(cell->corners.size());
      }
    }
    for (std::size_t node = 0; node < nodes; ++node) {
      if (!adjacent[node].empty()) {
        vertex[node] = static_cast<idx_t>(weights.size());
        weights.push_back(static_cast<idx_t>(std::ceil(shares[node])));
      }
    }
    for (int node = 0; std::vector<int> & row : adjacent) {
      if (!row.empty()) {
        std::ranges::sort(row);
        row.erase(std::unique(row.begin(), row.end()), row.end());
        std::erase(row, node);
        std::ranges::transform(row, std::back_inserter(neighbours), [&](int other) { return vertex[other]; });
        starts.push_back(static_cast<idx_t>(neighbours.size()));
      }
      ++node;
    }
  }
};

/// For each vertex 0 or 1, or 2 in the separator; or nothing.
std::vector<idx_t> sides_of(CornerGraph& graph, bool weighs) {
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_NSEPS] = 8;
  options[METIS_OPTION_UFACTOR] = 10;
  auto vertices = static_cast<idx_t>(graph.weights.size());
  idx_t size = 0;
  std::vector<idx_t> sides(vertices);
  const int status =
      METIS_ComputeVertexSeparator(&vertices, graph.starts.data(), graph.neighbours.data(),
                                   weighs ? graph.weights.data() : nullptr, options.data(), &size, sides.data());
  return status == METIS_OK ? sides : std::vector<idx_t>();
}

/// Adds `offset` to the part of one half. Weights lure the separator through light nodes however many they are, so
/// they serve only if plain counts do not balance the halves.
bool halve(std::span<WeighedCell* const> cells, std::size_t nodes, int offset) {
  constexpr double most_imbalance = 0.03;
  CornerGraph graph({cells.data(), cells.size()}, nodes);
  for (const bool weighs : {false, true}) {
    const std::vector<idx_t> sides = sides_of(graph, weighs);
    if (sides.empty()) {
      continue;
    }
    const auto is_second = [&](const WeighedCell* cell) {
      return std::ranges::any_of(cell->corners, [&](int node) { return sides[graph.vertex[node]] == 1; });
    };
    std::array<double, 2> loads{};
    for (const WeighedCell* cell : cells) {
      loads[is_second(cell) ? 1 : 0] += cell->weight;
    }
    if (std::abs(loads[0] - loads[1]) <= most_imbalance * (loads[0] + loads[1])) {
      std::ranges::for_each(cells, [&](WeighedCell* cell) { cell->part += is_second(cell) ? offset : 0; });
      return true;
    }
  }
  return false;
}

}  // namespace

std::optional<std::vector<int>> divide_by_separators(const Mesh& mesh, int parts,
                                                     std::span<const int> weight_per_region) {
  constexpr std::size_t least_cells = 100;
  std::vector<WeighedCell> cells = weighed_cells(mesh, weight_per_region);
  for (int offset = parts / 2; offset > 0; offset /= 2) {
    for (int part = 0; part < parts; part += 2 * offset) {
      std::vector<WeighedCell*> members;
      for (WeighedCell& cell : cells) {
        if (cell.part == part) {
          members.push_back(&cell);
        }
      }
      if (members.size() < least_cells || !halve(members, mesh.nodes.size(), offset)) {
        return std::nullopt;
      }
    }
  }
  std::vector<int> part_of(cells.size());
  std::ranges::transform(cells, part_of.begin(), &WeighedCell::part);
  return part_of;
}

}  // namespace mesofit::mesh
