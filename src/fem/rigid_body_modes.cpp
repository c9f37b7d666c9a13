#include "fem/rigid_body_modes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "algebra/spectrum.hpp"
#include "mesh/partition.hpp"
#include "mesh/space.hpp"

namespace mesofit::fem {
namespace {

/// Cells that hang together along edges, or in 3D along faces.
struct RigidClusters {
  std::vector<mesh::Point> anchors;
  std::vector<int> sizes;
  /// The clusters that meet at each node.
  std::vector<std::vector<int>> at_node;
};

RigidClusters rigid_clusters(const mesh::Mesh& mesh) {
  std::vector<int> leader;
  for (const mesh::CellGroup& region : mesh.regions) {
    leader.resize(leader.size() + region.size());
  }
  std::iota(leader.begin(), leader.end(), 0);
  const auto first_of = [&](int cell) {
    while (leader[cell] != cell) {
      cell = leader[cell] = leader[leader[cell]];
    }
    return cell;
  };
  for (const auto& [a, b] : mesh::neighbouring_cells(mesh)) {
    const int first = first_of(a);
    leader[first_of(b)] = first;
  }

  RigidClusters clusters{.at_node = std::vector<std::vector<int>>(mesh.nodes.size())};
  std::map<int, int> cluster_of_leader;
  int number = 0;
  for (const mesh::CellGroup& region : mesh.regions) {
    for (int cell = 0; cell < region.size(); ++cell) {
      const auto [cluster, is_new] = cluster_of_leader.emplace(first_of(number++), clusters.sizes.size());
      if (is_new) {
        clusters.anchors.push_back(mesh.nodes[region.cell(cell)[0]]);
        clusters.sizes.push_back(0);
      }
      ++clusters.sizes[cluster->second];
      for (const int node : region.cell(cell)) {
        if (std::ranges::count(clusters.at_node[node], cluster->second) == 0) {
          clusters.at_node[node].push_back(cluster->second);
        }
      }
    }
  }
  return clusters;
}

/// A cluster's rigid-body modes: 0 to 2 go along the axes, and 3 to 5 turn about them.
std::vector<int> rigid_motions(const Problem& problem) {
  if (problem.mesh.dimension() == 3) {
    return {0, 1, 2, 3, 4, 5};
  }
  return problem.is_axisymmetric ? std::vector{1} : std::vector{0, 1, 5};
}

/// The sum of c c' over the conditions c . motions = 0 of supports, platens and shared nodes. Turns are measured by
/// how far they move a point at the distance `size`.
Eigen::MatrixXd restraint_of(const Problem& problem, const RigidClusters& clusters, double size) {
  const std::vector<int> kinds = rigid_motions(problem);
  const auto motions = static_cast<Eigen::Index>(kinds.size() * clusters.sizes.size());
  const auto move_of = [&](Dof dof, int cluster) {
    const mesh::Point arm =
        mesh::scaled(1 / size, mesh::difference(problem.mesh.nodes[dof.node], clusters.anchors[cluster]));
    Eigen::VectorXd row = Eigen::VectorXd::Zero(motions);
    for (Eigen::Index place = cluster * std::ssize(kinds); const int kind : kinds) {
      mesh::Point axis{};
      axis[kind % 3] = 1;
      row[place++] = (kind < 3 ? axis : mesh::cross(axis, arm))[dof.axis];
    }
    return row;
  };
  const auto move = [&](Dof dof) { return move_of(dof, clusters.at_node[dof.node][0]); };

  Eigen::MatrixXd restraint = Eigen::MatrixXd::Zero(motions, motions);
  const auto require_zero = [&](const Eigen::VectorXd& row) { restraint.noalias() += row * row.transpose(); };
  for (const Dof& dof : problem.fixed) {
    require_zero(move(dof));
  }
  for (const std::vector<Dof>& group : problem.tied) {
    for (const Dof& dof : group) {
      require_zero(move(dof) - move(group[0]));
    }
  }
  for (int node = 0; node < std::ssize(clusters.at_node); ++node) {
    for (const int cluster : std::span(clusters.at_node[node]).subspan(1)) {
      for (int axis = 0; axis < problem.mesh.dimension(); ++axis) {
        require_zero(move_of({node, axis}, cluster) - move({node, axis}));
      }
    }
  }
  return restraint;
}

}  // namespace

std::optional<std::string> free_rigid_body_mode(const Problem& problem) {
  constexpr std::size_t most_clusters = 100;
  constexpr double negligible = 1e-9;
  const RigidClusters clusters = rigid_clusters(problem.mesh);
  if (clusters.sizes.size() > most_clusters) {
    return fmt::format("the mesh falls into {} pieces that share no edge", clusters.sizes.size());
  }
  double size = 0;
  for (const mesh::Point& node : problem.mesh.nodes) {
    size = std::max(size, mesh::distance(node, problem.mesh.nodes[0]));
  }
  const Eigen::MatrixXd restraint = restraint_of(problem, clusters, size);
  const algebra::Spectrum modes = algebra::spectrum_of(restraint);
  if (modes.values[0] > negligible) {
    return std::nullopt;
  }

  const std::vector<int> kinds = rigid_motions(problem);
  Eigen::Index motion = 0;
  const bool is_single = restraint.diagonal().minCoeff(&motion) <= negligible;
  if (!is_single) {
    modes.vectors.col(0).cwiseAbs().maxCoeff(&motion);
  }
  const int kind = kinds[motion % kinds.size()];
  const std::size_t cluster = motion / kinds.size();
  const std::string subject =
      clusters.sizes.size() == 1
          ? "the mesh"
          : fmt::format("the piece of {} elements at ({:.6g}), which shares no edge with the rest,",
                        clusters.sizes[cluster],
                        fmt::join(std::span(clusters.anchors[cluster]).first(problem.mesh.dimension()), ", "));
  return subject + (is_single && kind < 3 ? fmt::format(" can move along {}", "xyz"[kind]) : " can turn");
}

}  // namespace mesofit::fem
