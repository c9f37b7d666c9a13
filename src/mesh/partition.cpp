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

/// Cells are neighbours if they share an edge, that is, a mid-side node.
CellGraph graph_of(const Mesh& mesh, std::span<const int> weight_per_region) {
  CellGraph graph;
  std::vector<std::vector<idx_t>> adjacent;
  std::vector<idx_t> first_cell_at(mesh.nodes.size(), -1);
  for (std::size_t index = 0; index < mesh.regions.size(); ++index) {
    const CellGroup& region = mesh.regions[index];
    const std::vector<int> middles = region.type == CellType::interface6 ? std::vector{2, 5} : std::vector{3, 4, 5};
    for (int cell = 0; cell < region.size(); ++cell) {
      const auto vertex = static_cast<idx_t>(adjacent.size());
      adjacent.emplace_back();
      graph.weights.push_back(weight_per_region[index]);
      for (const int middle : middles) {
        idx_t& other = first_cell_at[region.cell(cell)[middle]];
        if (other < 0) {
          other = vertex;
        } else {
          adjacent[vertex].push_back(other);
          adjacent[other].push_back(vertex);
        }
      }
    }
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
