#include <petscksp.h>

#include <cstdlib>
#include <string_view>

#include "fem/linear_solver.hpp"
#include "fem/petsc.hpp"

namespace mesofit::fem {
namespace {

class PetscSolver final : public LinearSolver {
 public:
  PetscSolver(const SparseMatrix& pattern, const Part& part) {
    // PETSc gets both triangles, as a list of entries that it sums over the ranks.
    std::vector<PetscInt> rows;
    std::vector<PetscInt> columns;
    const auto add_entry = [&](int row, int column, int slot) {
      rows.push_back(part.global()[row]);
      columns.push_back(part.global()[column]);
      slots_.push_back(slot);
    };
    for (int row = 0; row < pattern.size(); ++row) {
      for (int slot = pattern.row_starts[row]; slot < pattern.row_starts[row + 1]; ++slot) {
        add_entry(row, pattern.columns[slot], slot);
        if (pattern.columns[slot] != row) {
          add_entry(pattern.columns[slot], row, slot);
        }
      }
    }
    check_petsc(MatCreate(part.team(), matrix_.receive()));
    check_petsc(MatSetSizes(matrix_, part.owned(), part.owned(), PETSC_DETERMINE, PETSC_DETERMINE));
    check_petsc(MatSetType(matrix_, MATAIJ));
    check_petsc(MatSetPreallocationCOO(matrix_, static_cast<PetscCount>(slots_.size()), rows.data(), columns.data()));
    check_petsc(MatCreateVecs(matrix_, solution_.receive(), right_side_.receive()));

    PC preconditioner = nullptr;
    check_petsc(KSPCreate(part.team(), solver_.receive()));
    check_petsc(KSPSetType(solver_, KSPPREONLY));
    check_petsc(KSPGetPC(solver_, &preconditioner));
    check_petsc(PCSetType(preconditioner, PCCHOLESKY));
    check_petsc(PCFactorSetMatSolverType(preconditioner, part.ranks() == 1 ? MATSOLVERCHOLMOD : MATSOLVERMUMPS));
    check_petsc(KSPSetFromOptions(solver_));
  }

  bool factor(const SparseMatrix& matrix) override {
    std::vector<double> values(slots_.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = matrix.values[slots_[i]];
    }
    check_petsc(MatSetValuesCOO(matrix_, values.data(), INSERT_VALUES));
    check_petsc(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));
    check_petsc(KSPSetOperators(solver_, matrix_, matrix_));
    check_petsc(KSPSetUp(solver_));

    PC preconditioner = nullptr;
    PCFailedReason reason = PC_NOERROR;
    check_petsc(KSPGetPC(solver_, &preconditioner));
    check_petsc(PCGetFailedReasonRank(preconditioner, &reason));
    int failed = reason == PC_NOERROR ? 0 : 1;
    MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX,
                  PetscObjectComm(reinterpret_cast<PetscObject>(preconditioner)));
    return failed == 0;
  }

  void solve(const Vector& right_side, Vector& solution) override {
    solution.resize(right_side.size());
    check_petsc(VecPlaceArray(right_side_, right_side.data()));
    check_petsc(VecPlaceArray(solution_, solution.data()));
    const int code = KSPSolve(solver_, right_side_, solution_);
    check_petsc(VecResetArray(right_side_));
    check_petsc(VecResetArray(solution_));
    check_petsc(code);
  }

 private:
  std::vector<int> slots_;
  PetscOwner<Mat, MatDestroy> matrix_;
  PetscOwner<Vec, VecDestroy> right_side_;
  PetscOwner<Vec, VecDestroy> solution_;
  PetscOwner<KSP, KSPDestroy> solver_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_petsc_solver(const SparseMatrix& pattern, const Part& part) {
  return std::make_unique<PetscSolver>(pattern, part);
}

bool petsc_solver_is_configured() {
  const char* variable = std::getenv("PETSC_OPTIONS");
  const std::string_view options = variable != nullptr ? variable : "";
  return options.find("-ksp_") != std::string_view::npos || options.find("-pc_") != std::string_view::npos ||
         options.find("-mat_") != std::string_view::npos;
}

}  // namespace mesofit::fem
