#pragma once

#include <memory>

#include "fem/part.hpp"
#include "fem/sparse_matrix.hpp"

namespace mesofit::fem {

/// Applies the inverse of a positive definite matrix, perhaps only to a few digits. All members are collective.
class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// The matrix has the pattern that the solver was made for. False if it is not positive definite.
  [[nodiscard]] virtual bool factor(const SparseMatrix& matrix) = 0;

  virtual void solve(const Vector& right_side, Vector& solution) = 0;
};

/// CHOLMOD's factor, kept in single precision; for one rank. Its solves are several times faster than PETSc's, and
/// they are most of a simulation's cost.
[[nodiscard]] std::unique_ptr<LinearSolver> make_compact_cholesky(const SparseMatrix& pattern);

/// PETSc's KSP: CHOLMOD on one rank and MUMPS on a team, unless PETSC_OPTIONS says otherwise.
[[nodiscard]] std::unique_ptr<LinearSolver> make_petsc_solver(const SparseMatrix& pattern, const Part& part);

/// Whether the user has given PETSc an option for its solvers.
[[nodiscard]] bool petsc_solver_is_configured();

}  // namespace mesofit::fem
