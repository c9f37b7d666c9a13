#include "fem/linear/petsc_system.hpp"

#include <algorithm>

#include "core/mpi.hpp"

namespace mesofit::fem {

PetscSystem::PetscSystem(const SparseMatrix& pattern, const Subdomain& subdomain, std::vector<int> own_rows, int size,
                         int block_size)
    : subdomain_(subdomain),
      own_rows_(std::move(own_rows)),
      size_(size),
      first_row_(static_cast<PetscInt>(RankTally(size, subdomain.team()).before)) {
  Vector rows(subdomain.owned());
  std::ranges::transform(own_rows_, rows.begin(), [this](int row) { return row < 0 ? -1 : first_row_ + row; });
  std::ranges::transform(subdomain.with_ghosts(rows), std::back_inserter(rows_),
                         [](double row) { return static_cast<PetscInt>(row); });

  check_petsc(MatCreate(subdomain.team(), matrix_.receive()));
  check_petsc(MatSetSizes(matrix_, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  check_petsc(MatSetBlockSize(matrix_, block_size));
  check_petsc(MatSetType(matrix_, MATAIJ));
  preallocate(pattern);
  check_petsc(MatCreateVecs(matrix_, solution_.receive(), right_side_.receive()));
  check_petsc(KSPCreate(subdomain.team(), solver_.receive()));
}

// An entry that several ranks have is counted by each, which reserves a little too much.
void PetscSystem::preallocate(const SparseMatrix& pattern) {
  const auto owner = [&](int unknown) {
    return unknown < subdomain_.owned() ? subdomain_.rank()
                                        : subdomain_.local_mesh().ghosts[unknown - subdomain_.owned()].rank;
  };
  Vector at_home = Vector::Zero(subdomain_.local_unknowns() + 1);
  Vector abroad = at_home;
  for (int row = 0; row < pattern.size(); ++row) {
    for (int slot = pattern.row_starts[row]; slot < pattern.row_starts[row + 1]; ++slot) {
      const int column = pattern.columns[slot];
      Vector& counts = owner(row) == owner(column) ? at_home : abroad;
      counts[row] += 1;
      counts[column] += row == column ? 0 : 1;
    }
  }
  at_home = subdomain_.summed_at_owners(at_home);
  abroad = subdomain_.summed_at_owners(abroad);
  const std::int64_t elsewhere = RankTally(size_, subdomain_.team()).total - size_;
  std::vector<PetscInt> near(size_, 1);
  std::vector<PetscInt> far(size_, 0);
  for (int unknown = 0; unknown < subdomain_.owned(); ++unknown) {
    if (const int row = own_rows_[unknown]; row >= 0) {
      near[row] = std::min<PetscInt>(static_cast<PetscInt>(at_home[unknown]), size_);
      far[row] = std::min(static_cast<PetscInt>(abroad[unknown]), static_cast<PetscInt>(elsewhere));
    }
  }
  check_petsc(MatSeqAIJSetPreallocation(matrix_, 0, near.data()));
  check_petsc(MatMPIAIJSetPreallocation(matrix_, 0, near.data(), 0, far.data()));
}

PC PetscSystem::preconditioner() const {
  PC preconditioner = nullptr;
  check_petsc(KSPGetPC(solver_, &preconditioner));
  return preconditioner;
}

bool PetscSystem::set_up(const SparseMatrix& matrix) {
  PetscBool is_assembled = PETSC_FALSE;
  check_petsc(MatAssembled(matrix_, &is_assembled));
  if (is_assembled == PETSC_TRUE) {
    check_petsc(MatZeroEntries(matrix_));
  }
  std::vector<PetscInt> columns;
  for (int row = 0; row < matrix.size(); ++row) {
    const int first = matrix.row_starts[row];
    const int count = matrix.row_starts[row + 1] - first;
    columns.resize(count);
    std::transform(&matrix.columns[first], &matrix.columns[first] + count, columns.begin(),
                   [this](int column) { return rows_[column]; });
    check_petsc(MatSetValues(matrix_, 1, &rows_[row], count, columns.data(), &matrix.values[first], ADD_VALUES));
    check_petsc(
        MatSetValues(matrix_, count - 1, columns.data() + 1, 1, &rows_[row], &matrix.values[first + 1], ADD_VALUES));
  }
  std::vector<bool> is_taken(size_);
  for (const int row : own_rows_) {
    if (row >= 0) {
      is_taken[row] = true;
    }
  }
  for (int row = 0; row < size_; ++row) {
    if (!is_taken[row]) {
      check_petsc(MatSetValue(matrix_, first_row_ + row, first_row_ + row, 1, ADD_VALUES));
    }
  }
  check_petsc(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  check_petsc(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  check_petsc(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));
  check_petsc(KSPSetOperators(solver_, matrix_, matrix_));
  check_petsc(KSPSetUp(solver_));

  PCFailedReason reason = PC_NOERROR;
#if PETSC_VERSION_GE(3, 22, 0)
  check_petsc(PCGetFailedReason(preconditioner(), &reason));
#else
  check_petsc(PCGetFailedReasonRank(preconditioner(), &reason));
#endif
  return subdomain_.largest(reason == PC_NOERROR ? 0 : 1) == 0;
}

void PetscSystem::solve(const Vector& right_side, Vector& solution) {
  double* given = nullptr;
  check_petsc(VecGetArray(right_side_, &given));
  for (int unknown = 0; unknown < subdomain_.owned(); ++unknown) {
    if (own_rows_[unknown] >= 0) {
      given[own_rows_[unknown]] = right_side[unknown];
    }
  }
  check_petsc(VecRestoreArray(right_side_, &given));
  check_petsc(KSPSolve(solver_, right_side_, solution_));

  const double* found = nullptr;
  check_petsc(VecGetArrayRead(solution_, &found));
  solution.resize(subdomain_.owned());
  std::ranges::transform(own_rows_, solution.begin(), [found](int row) { return row < 0 ? 0 : found[row]; });
  check_petsc(VecRestoreArrayRead(solution_, &found));
}

}  // namespace mesofit::fem
