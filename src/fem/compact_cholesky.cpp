#include <algorithm>
#include <optional>

#include "core/mpi.hpp"
#include "fem/cholmod.hpp"
#include "fem/compact_factor.hpp"
#include "fem/linear_solver.hpp"
#include "fem/shared_inverse.hpp"

// The Fortran interface, which every implementation has. The last argument is the length of the string.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dlauum_(const char* triangle, const int* size, double* matrix, const int* stride, int* status, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

// The unknowns that several ranks share form the seam. Each rank factorises its own matrix with its part of the seam
// last, which leaves its share of the seam's Schur complement. Every rank factorises their sum, which is dense. A solve
// needs two messages. One rank has no seam.
namespace mesofit::fem {
namespace {

/// METIS takes as long as several factorisations, which its smaller factor repays only for large meshes, or in space.
int ordering_for(const SparseMatrix& pattern, const Part& part) {
  return pattern.size() < (part.dimension() == 2 ? 30'000 : 3'000) ? CHOLMOD_AMD : CHOLMOD_METIS;
}

/// The local unknowns off the seam in an order of little fill, and then those on it.
std::vector<int> order_with_seam_last(const SparseMatrix& pattern, const Seam& seam, int ordering) {
  std::vector<int> inner;
  std::vector<int> place(pattern.size(), 0);
  for (const int unknown : seam.unknowns) {
    place[unknown] = -1;
  }
  for (int unknown = 0; unknown < pattern.size(); ++unknown) {
    if (place[unknown] == 0) {
      place[unknown] = static_cast<int>(inner.size());
      inner.push_back(unknown);
    }
  }
  SparseMatrix block{.row_starts = {0}};
  for (const int row : inner) {
    for (int slot = pattern.row_starts[row]; slot < pattern.row_starts[row + 1]; ++slot) {
      if (const int column = place[pattern.columns[slot]]; column >= 0) {
        block.columns.push_back(column);
      }
    }
    block.row_starts.push_back(static_cast<int>(block.columns.size()));
  }
  block.values.resize(block.columns.size() + 1);

  std::vector<int> order(inner.size());
  if (!inner.empty()) {
    const Cholmod analysis(block, ordering);
    std::ranges::transform(analysis.order(), order.begin(), [&](int index) { return inner[index]; });
  }
  order.insert(order.end(), seam.unknowns.begin(), seam.unknowns.end());
  return order;
}

class CompactCholesky final : public LinearSolver {
 public:
  CompactCholesky(const SparseMatrix& pattern, const Part& part)
      : part_(part),
        seam_(part),
        inner_size_(pattern.size() - static_cast<int>(seam_.unknowns.size())),
        inner_(pattern.size()),
        of_seam_(part.team()),
        permuted_(pattern.size() + CompactFactor::strip_height),
        on_seam_(seam_.size) {
    fail_together(part.team(), [&] {
      const int ordering = ordering_for(pattern, part);
      if (!seam_.unknowns.empty()) {
        cholmod_.emplace(pattern, order_with_seam_last(pattern, seam_, ordering));
      } else if (pattern.size() > 0) {
        cholmod_.emplace(pattern, ordering);
      }
    });
    for (const Cholmod::Supernode& node : supernodes()) {
      inner_.add_columns(std::min(node.columns, inner_size_ - node.rows[0]), node.rows, node.first_value);
    }
  }

  bool factor(const SparseMatrix& matrix) override {
    // A part alone may be free to move. Doubling the seam's diagonal holds it, and is taken back below.
    SparseMatrix held = seam_.unknowns.empty() ? SparseMatrix() : matrix;
    for (const int unknown : seam_.unknowns) {
      held.values[held.row_starts[unknown]] *= 2;
    }
    bool is_definite = true;
    fail_together(part_.team(),
                  [&] { is_definite = !cholmod_ || cholmod_->factorise(seam_.unknowns.empty() ? matrix : held); });
    if (part_.largest(is_definite ? 0 : 1) > 0) {
      return false;
    }
    if (cholmod_) {
      inner_.copy_values(cholmod_->values());
    }
    return seam_.size == 0 || factor_seam(matrix);
  }

  void solve(const Vector& right_side, Vector& solution, Precision /*precision*/) override {
    const std::span<const int> order = cholmod_ ? cholmod_->order() : std::span<const int>();
    std::ranges::fill(permuted_, 0.0F);
    for (std::size_t i = 0; i < order.size(); ++i) {
      permuted_[i] = order[i] < right_side.size() ? static_cast<float>(right_side[order[i]]) : 0;
    }
    inner_.substitute_forward(permuted_.data());
    if (seam_.size > 0) {
      solve_seam();
    }
    inner_.substitute_backward(permuted_.data());
    solution.resize(right_side.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
      if (order[i] < solution.size()) {
        solution[order[i]] = permuted_[i];
      }
    }
  }

  double factor_cost() const override { return cost_of_direct_factor(part_); }

 private:
  std::vector<Cholmod::Supernode> supernodes() const {
    return cholmod_ ? cholmod_->supernodes() : std::vector<Cholmod::Supernode>();
  }

  /// L L^T of the factor's last block, in its upper triangle and with rows and columns counted from the end. In that
  /// order the block is upper triangular, as LAPACK needs it.
  Eigen::MatrixXd own_complement() const {
    const auto size = static_cast<int>(seam_.unknowns.size());
    const int last = inner_size_ + size - 1;
    Eigen::MatrixXd block = Eigen::MatrixXd::Zero(size, size);
    for (const Cholmod::Supernode& node : supernodes()) {
      for (int j = std::max(0, inner_size_ - node.rows[0]); j < node.columns; ++j) {
        const double* column = cholmod_->values() + node.first_value + j * node.rows.size();
        for (std::size_t i = j; i < node.rows.size(); ++i) {
          block(last - node.rows[i], last - node.rows[j]) = column[i];
        }
      }
    }
    if (int status = 0; size > 0) {
      dlauum_("U", &size, block.data(), &size, &status, 1);
    }
    return block;
  }

  bool factor_seam(const SparseMatrix& matrix) {
    const Eigen::MatrixXd own = own_complement();
    const Eigen::Index last = own.rows() - 1;
    Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(seam_.size, seam_.size);
    for (Eigen::Index j = 0; j <= last; ++j) {
      for (Eigen::Index i = j; i <= last; ++i) {
        sum(seam_.places[i], seam_.places[j]) = own(last - i, last - j);
      }
      sum(seam_.places[j], seam_.places[j]) -= matrix.values[matrix.row_starts[seam_.unknowns[j]]];
    }
    part_.sum({sum.data(), static_cast<std::size_t>(sum.size())});
    return of_seam_.factor(std::move(sum));
  }

  void solve_seam() {
    on_seam_.setZero();
    for (std::size_t i = 0; i < seam_.places.size(); ++i) {
      on_seam_[seam_.places[i]] = permuted_[inner_size_ + i];
    }
    of_seam_.solve(on_seam_);
    for (std::size_t i = 0; i < seam_.places.size(); ++i) {
      permuted_[inner_size_ + i] = on_seam_[seam_.places[i]];
    }
  }

  const Part& part_;
  Seam seam_;
  int inner_size_;
  /// None on a rank without unknowns.
  std::optional<Cholmod> cholmod_;
  CompactFactor inner_;
  SharedInverse of_seam_;
  std::vector<float> permuted_;
  Eigen::VectorXf on_seam_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_compact_cholesky(const SparseMatrix& pattern, const Part& part) {
  return std::make_unique<CompactCholesky>(pattern, part);
}

}  // namespace mesofit::fem
