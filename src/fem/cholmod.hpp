#pragma once

#include <cholmod.h>

#include <span>
#include <vector>

#include "fem/sparse_matrix.hpp"

namespace mesofit::fem {

/// Owns CHOLMOD's workspace and the supernodal factor for one pattern.
class Cholmod {
 public:
  /// `ordering` is one of CHOLMOD's, such as CHOLMOD_METIS.
  Cholmod(const SparseMatrix& pattern, int ordering);
  /// Eliminates the unknowns in just this order.
  Cholmod(const SparseMatrix& pattern, std::vector<int> order);
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod();

  /// The numeric phase. False if the matrix is not positive definite.
  [[nodiscard]] bool factorise(const SparseMatrix& matrix);

  /// Adjacent columns of the factor that have the same rows, their own first.
  struct Supernode {
    int columns;
    std::span<const int> rows;
    /// Its values lie column after column.
    std::size_t first_value;
  };

  [[nodiscard]] std::vector<Supernode> supernodes() const;
  [[nodiscard]] const double* values() const { return static_cast<const double*>(factor_->x); }
  /// The unknown of each of the factor's rows.
  [[nodiscard]] std::span<const int> order() const { return {static_cast<const int*>(factor_->Perm), factor_->n}; }

 private:
  void analyse(const SparseMatrix& pattern, int ordering, int* order);

  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
};

}  // namespace mesofit::fem
