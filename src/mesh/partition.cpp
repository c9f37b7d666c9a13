#include "mesh/partition.hpp"

#include <fmt/format.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "core/error.hpp"

namespace mesofit::mesh {
namespace {

/// A weighted graph in METIS's compressed rows.
struct CellGraph {
  std::vector<idx_t> weights;
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
};

CellGraph graph_of(const Mesh& mesh, std::span<const int> weight_per_region) {
  CellGraph graph;
  for (std::size_t index = 0; index < mesh.regions.size(); ++index) {
    graph.weights.insert(graph.weights.end(), mesh.regions[index].size(), weight_per_region[index]);
  }
  std::vector<std::vector<idx_t>> adjacent(graph.weights.size());
  for (const auto& [earlier, later] : neighbouring_cells(mesh)) {
    adjacent[later].push_back(earlier);
    adjacent[earlier].push_back(later);
  }
  for (const std::vector<idx_t>& row : adjacent) {
    graph.neighbours.insert(graph.neighbours.end(), row.begin(), row.end());
    graph.starts.push_back(static_cast<idx_t>(graph.neighbours.size()));
  }
  return graph;
}

std::vector<idx_t> divide_graph(CellGraph graph, idx_t parts) {
  auto vertices = static_cast<idx_t>(graph.weights.size());
  std::vector<idx_t> part_of(vertices);
  if (vertices <= parts) {
    std::iota(part_of.begin(), part_of.end(), 0);
    return part_of;
  }

  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  idx_t constraints = 1;
  idx_t cut = 0;
  // Recursive bisection balances better than the k-way method when parts are few or small.
  const int status = METIS_PartGraphRecursive(&vertices, &constraints, graph.starts.data(), graph.neighbours.data(),
                                              graph.weights.data(), nullptr, nullptr, &parts, nullptr, nullptr,
                                              options.data(), &cut, part_of.data());
  if (status != METIS_OK) {
    throw SimulationFailure(fmt::format("METIS could not divide {} cells into {} parts", vertices, parts));
  }
  return part_of;
}

}  // namespace

std::vector<std::pair<int, int>> neighbouring_cells(const Mesh& mesh) {
  std::vector<std::pair<int, int>> pairs;
  std::map<std::pair<int, int>, int> first_cell_at;
  int number = 0;
  for (const CellGroup& region : mesh.regions) {
    const bool is_interface = region.type == CellType::interface6;
    for (int cell = 0; cell < region.size(); ++cell, ++number) {
      const auto nodes = region.cell(cell);
      for (int edge = 0; edge < (is_interface ? 2 : corners_per_cell(region.type)); ++edge) {
        const auto key =
            is_interface ? std::pair(nodes[2 + 3 * edge], nodes[2 + 3 * edge]) : edge_key(region.type, nodes, edge);
        if (const auto [first, is_new] = first_cell_at.emplace(key, number); !is_new) {
          pairs.emplace_back(first->second, number);
        }
      }
    }
  }
  return pairs;
}

std::vector<std::vector<int>> partition(const Mesh& mesh, int parts, std::span<const int> weight_per_region) {
  std::vector<std::vector<int>> result;
  for (const CellGroup& region : mesh.regions) {
    result.emplace_back(region.size(), 0);
  }
  if (parts == 1) {
    return result;
  }

  const std::vector<idx_t> part_of = divide_graph(graph_of(mesh, weight_per_region), parts);
  auto next = part_of.begin();
  for (std::vector<int>& region : result) {
    std::copy_n(next, region.size(), region.begin());
    next += static_cast<std::ptrdiff_t>(region.size());
  }
  return result;
}

}  // namespace mesofit::mesh
