#pragma once

#include <mpi.h>

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "fem/halo.hpp"
#include "fem/problem.hpp"

namespace mesofit::fem {

/// A value for each unknown that this rank owns.
using Vector = Eigen::VectorXd;

/// One rank's share of a problem: its cells, and the unknowns that they touch. One rank is the case of one part.
///
/// Local unknowns are numbered: those that the rank owns, then copies of other ranks', then one spare that stands
/// for every fixed displacement. So loops over cells need no test for supports.
class Part {
 public:
  /// Collective; every rank passes the same problem.
  Part(const Problem& problem, MPI_Comm team);

  [[nodiscard]] MPI_Comm team() const { return team_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int ranks() const { return ranks_; }

  /// The cells that a rank has of a region, with neighbours in space close together.
  [[nodiscard]] const std::vector<int>& cells(int region, int rank) const { return cells_[region][rank]; }

  [[nodiscard]] int owned() const { return owned_; }
  [[nodiscard]] int spare() const { return static_cast<int>(global_.size()); }
  [[nodiscard]] int unknowns_in_all() const { return unknowns_in_all_; }
  /// The local unknown of a displacement of one of this rank's cells; the spare for any other.
  [[nodiscard]] int local(Dof dof) const { return local_[dimension * dof.node + dof.axis]; }
  /// The team's numbers for the local unknowns; each rank owns a contiguous range.
  [[nodiscard]] const std::vector<int>& global() const { return global_; }
  [[nodiscard]] const Halo& halo() const { return *halo_; }

  [[nodiscard]] Vector vector_of(const LinearForm& form) const;

  /// These three are collective, and give every rank the same bits.
  [[nodiscard]] double dot(const Vector& a, const Vector& b) const;
  [[nodiscard]] double largest(double value) const;
  void sum(std::span<double> values) const;

 private:
  void divide_cells(const Problem& problem);
  void number_unknowns(const Problem& problem);

  MPI_Comm team_;
  int rank_;
  int ranks_;
  std::vector<std::vector<std::vector<int>>> cells_;
  int owned_ = 0;
  int unknowns_in_all_ = 0;
  std::vector<int> local_;
  std::vector<int> global_;
  std::optional<Halo> halo_;
};

}  // namespace mesofit::fem
