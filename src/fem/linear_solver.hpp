#pragma once

#include <memory>

#include "fem/part.hpp"
#include "fem/solver_choice.hpp"
#include "fem/sparse_matrix.hpp"

namespace mesofit::fem {

/// Applies the inverse of a positive definite matrix, perhaps only to a few digits. All members are collective.
class LinearSolver {
 public:
  /// What an iterative solver aims at. A correction within another iteration may be rough.
  enum class Precision { rough, fine };

  virtual ~LinearSolver() = default;

  /// The matrix has the pattern that the solver was made for. False if it is not positive definite.
  [[nodiscard]] virtual bool factor(const SparseMatrix& matrix) = 0;

  virtual void solve(const Vector& right_side, Vector& solution, Precision precision) = 0;

  /// The cost of `factor` in solves, over that of a direct solver in the plane. It is the same on all ranks.
  [[nodiscard]] virtual double factor_cost() const = 0;
};

/// The one of the following that is asked for, or else the quickest. All are collective.
[[nodiscard]] std::unique_ptr<LinearSolver> make_solver(const SparseMatrix& pattern, const Part& part, SolverKind kind,
                                                        int& iterations);

/// CHOLMOD's factor, kept in single precision; for one rank or a few. Its solves are several times faster than PETSc's,
/// and they are most of a simulation's cost.
[[nodiscard]] std::unique_ptr<LinearSolver> make_compact_cholesky(const SparseMatrix& pattern, const Part& part);

/// PETSc's KSP: CHOLMOD on one rank and MUMPS on a team, unless PETSC_OPTIONS says otherwise.
[[nodiscard]] std::unique_ptr<LinearSolver> make_petsc_solver(const SparseMatrix& pattern, const Part& part);

/// Conjugate gradients with PETSc's smoothed aggregation, which is told the rigid motions. Adds to `iterations`.
[[nodiscard]] std::unique_ptr<LinearSolver> make_multigrid(const SparseMatrix& pattern, const Part& part,
                                                           int& iterations);

/// In space the work of a factor grows with the square of the unknowns, and that of a solve with the power 4/3.
[[nodiscard]] double cost_of_direct_factor(const Part& part);

/// The unknowns that several ranks share.
struct Seam {
  /// This rank's local ones, and their places among all, which rise.
  std::vector<int> unknowns;
  std::vector<int> places;
  int size = 0;

  /// Collective.
  explicit Seam(const Part& part);
};

}  // namespace mesofit::fem
