#include "fem/cholmod.hpp"

#include "core/error.hpp"

namespace mesofit::fem {
namespace {

/// The upper triangle by rows is the lower one by columns. CHOLMOD only reads it.
cholmod_sparse cholmod_view(const SparseMatrix& matrix) {
  cholmod_sparse view{};
  view.nrow = view.ncol = matrix.size();
  view.nzmax = matrix.columns.size();
  view.p = const_cast<int*>(matrix.row_starts.data());
  view.i = const_cast<int*>(matrix.columns.data());
  view.x = const_cast<double*>(matrix.values.data());
  view.stype = -1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = view.packed = 1;
  return view;
}

constexpr const char* factor_too_large = "the stiffness matrix's factor does not fit into memory; use a coarser mesh";

}  // namespace

Cholmod::Cholmod(const SparseMatrix& pattern, int ordering) {
  analyse(pattern, ordering, nullptr);
}

Cholmod::Cholmod(const SparseMatrix& pattern, std::vector<int> order) {
  analyse(pattern, CHOLMOD_GIVEN, order.data());
}

void Cholmod::analyse(const SparseMatrix& pattern, int ordering, int* order) {
  cholmod_start(&common_);
  common_.print = 0;
  common_.supernodal = CHOLMOD_SUPERNODAL;
  common_.quick_return_if_not_posdef = 1;
  common_.nmethods = 1;
  common_.method[0].ordering = ordering;
  common_.postorder = order == nullptr ? 1 : 0;
  cholmod_sparse view = cholmod_view(pattern);
  factor_ = cholmod_analyze_p(&view, order, nullptr, 0, &common_);
  if (factor_ == nullptr) {
    cholmod_finish(&common_);
    throw MachineFailure(factor_too_large);
  }
}

Cholmod::~Cholmod() {
  cholmod_free_factor(&factor_, &common_);
  cholmod_finish(&common_);
}

bool Cholmod::factorise(const SparseMatrix& matrix) {
  cholmod_sparse view = cholmod_view(matrix);
  cholmod_factorize(&view, factor_, &common_);
  if (common_.status < CHOLMOD_OK) {
    throw MachineFailure(factor_too_large);
  }
  return factor_->minor == factor_->n;
}

std::vector<Cholmod::Supernode> Cholmod::supernodes() const {
  const auto* first_columns = static_cast<const int*>(factor_->super);
  const auto* row_starts = static_cast<const int*>(factor_->pi);
  const auto* rows = static_cast<const int*>(factor_->s);
  std::vector<Supernode> nodes(factor_->nsuper);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    nodes[i] = {first_columns[i + 1] - first_columns[i],
                {rows + row_starts[i], rows + row_starts[i + 1]},
                static_cast<std::size_t>(static_cast<const int*>(factor_->px)[i])};
  }
  return nodes;
}

}  // namespace mesofit::fem
