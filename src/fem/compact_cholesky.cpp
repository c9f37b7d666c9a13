#include <algorithm>
#include <optional>

#include "core/mpi.hpp"
#include "fem/blas.hpp"
#include "fem/compact_factor.hpp"
#include "fem/linear_solver.hpp"
#include "fem/shared_inverse.hpp"
#include "fem/supernodal_factor.hpp"

// The unknowns that several ranks share form the seam. Each rank factorises its own matrix with its part of the seam
// last, which leaves its share of the seam's Schur complement. Every rank factorises their sum, which is dense. A solve
// needs two messages. One rank has no seam.
namespace mesofit::fem {
namespace {

/// Dissection takes as long as a few factorisations, which its smaller factor repays only in large meshes, or in space.
Elimination::Ordering ordering_for(const SparseMatrix& pattern, const Part& part) {
  return pattern.size() < (part.dimension() == 2 ? 30'000 : 3'000) ? Elimination::Ordering::minimum_degree
                                                                   : Elimination::Ordering::nested_dissection;
}

/// What a rank has of the factor by itself.
struct OwnFactor {
  OwnFactor(const SparseMatrix& pattern, const Part& part, const Seam& seam)
      : elimination(pattern, ordering_for(pattern, part), seam.unknowns),
        exact(elimination, pattern),
        inner(elimination, pattern.size() - static_cast<int>(seam.unknowns.size())) {}

  Elimination elimination;
  SupernodalFactor exact;
  CompactFactor inner;
};

class CompactCholesky final : public LinearSolver, public Condensation {
 public:
  CompactCholesky(const SparseMatrix& pattern, const Part& part)
      : part_(part),
        seam_(part),
        inner_size_(pattern.size() - static_cast<int>(seam_.unknowns.size())),
        of_seam_(part.team()),
        row_of_(pattern.size()),
        permuted_(pattern.size() + CompactFactor::strip_height),
        on_seam_(seam_.size) {
    fail_together(part.team(), [&] { own_.emplace(pattern, part, seam_); });
    for (int row = 0; const int unknown : own_->elimination.order()) {
      row_of_[unknown] = row++;
    }
  }

  bool factor(const SparseMatrix& matrix) override {
    // A part alone may be free to move. Doubling the seam's diagonal holds it, and is taken back below.
    SparseMatrix held = seam_.unknowns.empty() ? SparseMatrix() : matrix;
    for (const int unknown : seam_.unknowns) {
      held.values[held.row_starts[unknown]] *= 2;
    }
    const bool is_definite = own_->exact.renew(seam_.unknowns.empty() ? matrix : held, [&](int supernode) {
      own_->inner.copy(supernode, own_->exact.values_of(supernode));
    });
    return part_.largest(is_definite ? 0 : 1) == 0 && (seam_.size == 0 || factor_seam(matrix));
  }

  void solve(const Vector& right_side, Vector& solution, Precision /*precision*/) override {
    solve_in(own_->inner.panels(), std::span(row_of_).first(part_.owned()), right_side, solution);
  }

  // It renews only a part, and in the plane most supernodes need no BLAS.
  double factor_cost() const override { return (part_.dimension() == 2 ? 0.4 : 0.7) * cost_of_direct_factor(part_); }

  Condensation* condensation() override { return this; }

  std::span<const int> seam() const override { return seam_.unknowns; }

  // A right side on some rows reaches only their supernodes' ancestors, and the solution there needs no others.
  std::vector<int> keep(std::span<const char> is_wanted) override {
    const Elimination& elimination = own_->elimination;
    std::vector<char> is_kept(elimination.supernodes().size(), 0);
    for (int row = 0; row < elimination.size(); ++row) {
      is_kept[elimination.supernode_of(row)] |= row >= inner_size_ ? 1 : is_wanted[elimination.order()[row]];
    }
    kept_panels_.clear();
    other_panels_.clear();
    for (int index = 0; const Elimination::Supernode& node : elimination.supernodes()) {
      if (node.parent >= 0) {
        is_kept[node.parent] |= is_kept[index];
      }
      std::ranges::copy(own_->inner.panels_of(index),
                        std::back_inserter(is_kept[index] != 0 ? kept_panels_ : other_panels_));
      ++index;
    }
    std::vector<int> kept;
    kept_rows_.clear();
    for (int unknown = 0; unknown < part_.owned(); ++unknown) {
      if (is_kept[elimination.supernode_of(row_of_[unknown])] != 0) {
        kept.push_back(unknown);
        kept_rows_.push_back(row_of_[unknown]);
      }
    }
    return kept;
  }

  void solve_kept(const Vector& right_side, Vector& solution) override {
    solve_in(kept_panels_, kept_rows_, right_side, solution);
  }

  void move_the_rest(const Vector& change_of_kept, Vector& displacements) override {
    std::ranges::fill(permuted_, 0.0F);
    for (std::size_t i = 0; i < kept_rows_.size(); ++i) {
      permuted_[kept_rows_[i]] = static_cast<float>(change_of_kept[static_cast<Eigen::Index>(i)]);
    }
    if (seam_.size > 0) {
      share_seam();
    }
    own_->inner.substitute_backward(other_panels_, permuted_.data());
    for (const CompactFactor::Panel& panel : other_panels_) {
      for (int row = panel.first_column; row < panel.first_column + panel.columns; ++row) {
        displacements[own_->elimination.order()[row]] += permuted_[row];
      }
    }
  }

 private:
  /// `rows` are those of the vectors' entries.
  void solve_in(std::span<const CompactFactor::Panel> panels, std::span<const int> rows, const Vector& right_side,
                Vector& solution) {
    std::fill(permuted_.begin() + inner_size_, permuted_.end(), 0.0F);
    for (Eigen::Index i = 0; i < right_side.size(); ++i) {
      permuted_[rows[i]] = static_cast<float>(right_side[i]);
    }
    own_->inner.substitute_forward(panels, permuted_.data());
    if (seam_.size > 0) {
      on_the_seam([&] { of_seam_.solve(on_seam_); });
    }
    own_->inner.substitute_backward(panels, permuted_.data());
    solution.resize(right_side.size());
    for (Eigen::Index i = 0; i < solution.size(); ++i) {
      solution[i] = permuted_[rows[i]];
    }
  }

  /// L L^T of the factor's last block, in its upper triangle and with rows and columns counted from the end. In that
  /// order the block is upper triangular, as LAPACK needs it.
  Eigen::MatrixXd own_complement() const {
    const auto size = static_cast<int>(seam_.unknowns.size());
    const int last = inner_size_ + size - 1;
    Eigen::MatrixXd block = Eigen::MatrixXd::Zero(size, size);
    for (int index = 0; const Elimination::Supernode& node : own_->elimination.supernodes()) {
      for (int j = std::max(0, inner_size_ - node.first_column); j < node.columns; ++j) {
        const double* column = own_->exact.values_of(index) + j * node.rows.size();
        for (std::size_t i = j; i < node.rows.size(); ++i) {
          block(last - node.rows[i], last - node.rows[j]) = column[i];
        }
      }
      ++index;
    }
    if (int status = 0; size > 0) {
      dlauum_("U", &size, block.data(), &size, &status, 1);
    }
    return block;
  }

  bool factor_seam(const SparseMatrix& matrix) {
    Eigen::MatrixXd sum;
    fail_together(part_.team(), [&] {
      const Eigen::MatrixXd own = own_complement();
      const Eigen::Index last = own.rows() - 1;
      sum.setZero(seam_.size, seam_.size);
      for (Eigen::Index j = 0; j <= last; ++j) {
        for (Eigen::Index i = j; i <= last; ++i) {
          sum(seam_.places[i], seam_.places[j]) = own(last - i, last - j);
        }
        sum(seam_.places[j], seam_.places[j]) -= matrix.values[matrix.row_starts[seam_.unknowns[j]]];
      }
    });
    part_.sum({sum.data(), static_cast<std::size_t>(sum.size())});
    return of_seam_.factor(std::move(sum));
  }

  /// Lets `action` work on this rank's last rows, at their places in the whole seam.
  template <class Action>
  void on_the_seam(const Action& action) {
    on_seam_.setZero();
    for (std::size_t i = 0; i < seam_.places.size(); ++i) {
      on_seam_[seam_.places[i]] = permuted_[inner_size_ + i];
    }
    action();
    for (std::size_t i = 0; i < seam_.places.size(); ++i) {
      permuted_[inner_size_ + i] = on_seam_[seam_.places[i]];
    }
  }

  /// Gives the owners' values to the copies, which are zero.
  void share_seam() {
    on_the_seam([&] { MPI_Allreduce(MPI_IN_PLACE, on_seam_.data(), seam_.size, MPI_FLOAT, MPI_SUM, part_.team()); });
  }

  const Part& part_;
  Seam seam_;
  int inner_size_;
  std::optional<OwnFactor> own_;
  SharedInverse of_seam_;
  std::vector<int> row_of_;
  std::vector<float> permuted_;
  Eigen::VectorXf on_seam_;

  std::vector<int> kept_rows_;
  std::vector<CompactFactor::Panel> kept_panels_;
  std::vector<CompactFactor::Panel> other_panels_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_compact_cholesky(const SparseMatrix& pattern, const Part& part) {
  return std::make_unique<CompactCholesky>(pattern, part);
}

}  // namespace mesofit::fem
