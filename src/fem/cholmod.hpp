#pragma once

#include <cholmod.h>

#include "fem/sparse_matrix.hpp"

namespace mesofit::fem {

/// Owns CHOLMOD's workspace and the supernodal factor for one pattern.
class Cholmod {
 public:
  /// `ordering` is one of CHOLMOD's, such as CHOLMOD_METIS.
  Cholmod(const SparseMatrix& pattern, int ordering);
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod();

  /// The numeric phase. False if the matrix is not positive definite.
  [[nodiscard]] bool factorise(const SparseMatrix& matrix);

  [[nodiscard]] const cholmod_factor& factor() const { return *factor_; }

 private:
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
};

}  // namespace mesofit::fem
