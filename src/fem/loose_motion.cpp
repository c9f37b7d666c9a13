#include "fem/loose_motion.hpp"

#include <fmt/format.h>
#include <Eigen/Eigenvalues>

#include <algorithm>
#include <numeric>

#include "mesh/partition.hpp"
#include "mesh/plane.hpp"

namespace mesofit::fem {
namespace {

/// Cells that hang together along edges. Such a piece has three rigid motions: along x, along y, and a turn.
struct RigidPieces {
  std::vector<mesh::Point> anchors;
  std::vector<int> sizes;
  /// The pieces that meet at each node.
  std::vector<std::vector<int>> at_node;
};

RigidPieces rigid_pieces(const mesh::Mesh& mesh) {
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

  RigidPieces pieces{.at_node = std::vector<std::vector<int>>(mesh.nodes.size())};
  std::map<int, int> piece_of_leader;
  int number = 0;
  for (const mesh::CellGroup& region : mesh.regions) {
    for (int cell = 0; cell < region.size(); ++cell) {
      const auto [piece, is_new] = piece_of_leader.emplace(first_of(number++), pieces.sizes.size());
      if (is_new) {
        pieces.anchors.push_back(mesh.nodes[region.cell(cell)[0]]);
        pieces.sizes.push_back(0);
      }
      ++pieces.sizes[piece->second];
      for (const int node : region.cell(cell)) {
        if (std::ranges::count(pieces.at_node[node], piece->second) == 0) {
          pieces.at_node[node].push_back(piece->second);
        }
      }
    }
  }
  return pieces;
}

/// The sum of c c' over the conditions c . motions = 0 of supports, platens and shared nodes. Turns are measured by
/// how far they move a point at the distance `size`.
Eigen::MatrixXd restraint_of(const Problem& problem, const RigidPieces& pieces, double size) {
  const auto motions = static_cast<Eigen::Index>(3 * pieces.sizes.size());
  const auto move_of = [&](Dof dof, int piece) {
    const int other = 1 - dof.axis;
    const double arm = (problem.mesh.nodes[dof.node][other] - pieces.anchors[piece][other]) / size;
    Eigen::VectorXd row = Eigen::VectorXd::Unit(motions, 3 * piece + dof.axis);
    row[3 * piece + 2] = dof.axis == 0 ? -arm : arm;
    return row;
  };
  const auto move = [&](Dof dof) { return move_of(dof, pieces.at_node[dof.node][0]); };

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
  for (int node = 0; node < std::ssize(pieces.at_node); ++node) {
    for (const int piece : std::span(pieces.at_node[node]).subspan(1)) {
      require_zero(move_of({node, 0}, piece) - move({node, 0}));
      require_zero(move_of({node, 1}, piece) - move({node, 1}));
    }
  }
  return restraint;
}

}  // namespace

std::optional<std::string> loose_motion(const Problem& problem) {
  constexpr std::size_t most_pieces = 100;
  constexpr double negligible = 1e-9;
  const RigidPieces pieces = rigid_pieces(problem.mesh);
  if (pieces.sizes.size() > most_pieces) {
    return fmt::format("the mesh falls into {} pieces that share no edge", pieces.sizes.size());
  }
  double size = 0;
  for (const mesh::Point& node : problem.mesh.nodes) {
    size = std::max(size, mesh::distance(node, problem.mesh.nodes[0]));
  }
  const Eigen::MatrixXd restraint = restraint_of(problem, pieces, size);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(restraint);
  if (modes.eigenvalues()[0] > negligible) {
    return std::nullopt;
  }

  Eigen::Index motion = 0;
  if (restraint.diagonal().minCoeff(&motion) > negligible) {
    modes.eigenvectors().col(0).cwiseAbs().maxCoeff(&motion);
    motion += 2 - motion % 3;
  }
  const Eigen::Index piece = motion / 3;
  const std::string subject =
      pieces.sizes.size() == 1
          ? "the mesh"
          : fmt::format("the piece of {} elements at ({:.6g}), which shares no edge with the rest,",
                        pieces.sizes[piece], fmt::join(pieces.anchors[piece], ", "));
  return subject + (motion % 3 == 2 ? " can turn" : motion % 3 == 0 ? " can move along x" : " can move along y");
}

}  // namespace mesofit::fem
