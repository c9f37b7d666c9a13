#include "fem/part.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "core/mpi.hpp"
#include "mesh/partition.hpp"

namespace mesofit::fem {
namespace {

constexpr int none = -1;

/// Each node's place along Morton's space-filling curve.
std::vector<std::uint32_t> morton_keys(const mesh::Mesh& mesh) {
  double low = mesh.nodes[0][0];
  double high = low;
  for (const mesh::Point& node : mesh.nodes) {
    low = std::min(low, std::ranges::min(node));
    high = std::max(high, std::ranges::max(node));
  }
  constexpr int bits = 30 / dimension;
  std::vector<std::uint32_t> keys(mesh.nodes.size());
  for (std::size_t node = 0; node < keys.size(); ++node) {
    for (int axis = 0; axis < dimension; ++axis) {
      const auto tick = static_cast<std::uint32_t>((mesh.nodes[node][axis] - low) / (high - low) * ((1 << bits) - 1));
      for (int bit = 0; bit < bits; ++bit) {
        keys[node] |= ((tick >> bit) & 1U) << (dimension * bit + axis);
      }
    }
  }
  return keys;
}

/// For each displacement, the one that stands for it: itself, the first of its tied group, or none if it is fixed.
std::vector<int> representatives(const Problem& problem) {
  std::vector<int> result(dimension * problem.mesh.nodes.size());
  std::iota(result.begin(), result.end(), 0);
  for (const std::vector<Dof>& group : problem.tied) {
    for (const Dof& dof : group) {
      result[dimension * dof.node + dof.axis] = dimension * group[0].node + group[0].axis;
    }
  }
  for (const Dof& dof : problem.fixed) {
    result[dimension * dof.node + dof.axis] = none;
  }
  return result;
}

}  // namespace

Part::Part(const Problem& problem, MPI_Comm team) : team_(team), rank_(rank_in(team)), ranks_(size_of(team)) {
  divide_cells(problem);
  number_unknowns(problem);
}

void Part::divide_cells(const Problem& problem) {
  const auto& regions = problem.mesh.regions;
  std::vector<int> weights;
  for (const auto& law : problem.laws) {
    weights.push_back(law->history_size() > 1 ? 3 : 2);
  }
  std::vector<std::vector<int>> owners(regions.size());
  fail_together(team_, [&] {
    if (rank_ == 0) {
      owners = mesh::partition(problem.mesh, ranks_, weights);
    }
  });

  const std::vector<std::uint32_t> keys = morton_keys(problem.mesh);
  for (std::size_t region = 0; region < regions.size(); ++region) {
    const mesh::CellGroup& group = regions[region];
    owners[region].resize(group.size());
    MPI_Bcast(owners[region].data(), group.size(), MPI_INT, 0, team_);

    std::vector<int> order(group.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int cell) { return keys[group.cell(cell).back()]; });
    cells_.emplace_back(ranks_);
    for (const int cell : order) {
      cells_.back()[owners[region][cell]].push_back(cell);
    }
  }
}

void Part::number_unknowns(const Problem& problem) {
  const std::vector<int> representative = representatives(problem);
  const auto for_each_unknown_of = [&](int rank, const auto& action) {
    for (std::size_t region = 0; region < cells_.size(); ++region) {
      for (const int cell : cells_[region][rank]) {
        for (const int node : problem.mesh.regions[region].cell(cell)) {
          for (int axis = 0; axis < dimension; ++axis) {
            if (const int unknown = representative[dimension * node + axis]; unknown != none) {
              action(unknown);
            }
          }
        }
      }
    }
  };

  // The lowest rank that touches an unknown owns it.
  std::vector<Origin> origin(representative.size(), {none, none});
  std::vector<int> first_of_rank{0};
  for (int rank = 0; rank < ranks_; ++rank) {
    int count = 0;
    for_each_unknown_of(rank, [&](int unknown) {
      if (origin[unknown].rank == none) {
        origin[unknown] = {rank, count++};
      }
    });
    first_of_rank.push_back(first_of_rank.back() + count);
  }
  unknowns_in_all_ = first_of_rank.back();
  owned_ = first_of_rank[rank_ + 1] - first_of_rank[rank_];
  global_.resize(owned_);
  std::iota(global_.begin(), global_.end(), first_of_rank[rank_]);

  std::vector<int> index(representative.size(), none);
  std::vector<Origin> copies;
  for_each_unknown_of(rank_, [&](int unknown) {
    if (origin[unknown].rank == rank_) {
      index[unknown] = origin[unknown].index;
    } else if (index[unknown] == none) {
      index[unknown] = static_cast<int>(global_.size());
      global_.push_back(first_of_rank[origin[unknown].rank] + origin[unknown].index);
      copies.push_back(origin[unknown]);
    }
  });
  for (const int unknown : representative) {
    local_.push_back(unknown == none || index[unknown] == none ? spare() : index[unknown]);
  }
  halo_.emplace(team_, owned_, copies);
}

Vector Part::vector_of(const LinearForm& form) const {
  Vector result = Vector::Zero(owned_);
  for (const WeightedDof& term : form) {
    if (const int unknown = local(term.dof); unknown < owned_) {
      result[unknown] += term.weight;
    }
  }
  return result;
}

double Part::dot(const Vector& a, const Vector& b) const {
  double result = a.dot(b);
  sum({&result, 1});
  return result;
}

double Part::largest(double value) const {
  if (ranks_ > 1) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, team_);
  }
  return value;
}

void Part::sum(std::span<double> values) const {
  if (ranks_ > 1) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, team_);
  }
}

}  // namespace mesofit::fem
