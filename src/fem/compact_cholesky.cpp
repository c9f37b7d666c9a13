#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "core/lanes.hpp"
#include "fem/cholmod.hpp"
#include "fem/linear_solver.hpp"

// A triangular solve reads every entry of the factor once and does two operations with it, so its speed is that of
// the memory. This copy of the factor is half as large, and lies in the order in which it is read. Rounding the factor
// L keeps L L^T positive definite, and the iteration around the solver does not notice the lost digits.
namespace mesofit::fem {
namespace {

constexpr int strip_height = 8;
constexpr int widest_panel = 16;

struct alignas(4 * strip_height) Strip {
  using Vector [[gnu::vector_size(4 * strip_height)]] = float;
  Vector values;
};

/// Some adjacent columns of L that have the same rows: a triangle T on top of a rectangle R. It is kept as the matrix
/// (T^-1 ; -R T^-1), column by column in strips of rows, which makes both substitutions plain products.
struct Panel {
  int first_column;
  int columns;
  int rows;
  int strips;
  /// Its place in CHOLMOD's factor.
  std::size_t source;
  int source_stride;
};

struct CompactFactor {
  std::vector<Panel> panels;
  /// Panel after panel. Rows that only fill a strip have zero entries, and point past the last unknown.
  std::vector<Strip> entries;
  std::vector<int> rows;
};

MESOFIT_VECTOR_KERNEL void copy_panels(const double* source, CompactFactor& factor, double* work) {
  Strip* entries = factor.entries.data();
  for (const Panel& panel : factor.panels) {
    // Solves X T = (I ; -R), from the last column to the first.
    const int height = panel.strips * strip_height;
    for (int j = panel.columns - 1; j >= 0; --j) {
      const double* original = source + panel.source + j * panel.source_stride;
      double* column = work + j * height;
      std::fill_n(column, height, 0.0);
      column[j] = 1;
      for (int i = panel.columns; i < panel.rows; ++i) {
        column[i] = -original[i];
      }
      const double inverse = 1 / original[j];
      for (int strip = 0; strip < panel.strips; ++strip) {
        std::array<double, strip_height> sum;
        std::copy_n(column + strip * strip_height, strip_height, sum.begin());
        for (int k = j + 1; k < panel.columns; ++k) {
          const double* later = work + k * height + strip * strip_height;
#pragma omp simd
          for (int i = 0; i < strip_height; ++i) {
            sum[i] -= original[k] * later[i];
          }
        }
#pragma omp simd
        for (int i = 0; i < strip_height; ++i) {
          column[strip * strip_height + i] = inverse * sum[i];
          entries[j * panel.strips + strip].values[i] = static_cast<float>(inverse * sum[i]);
        }
      }
    }
    entries += panel.columns * panel.strips;
  }
}

MESOFIT_VECTOR_KERNEL void substitute_forward(const CompactFactor& factor, float* x) {
  const Strip* entries = factor.entries.data();
  const int* rows = factor.rows.data();
  for (const Panel& panel : factor.panels) {
    std::array<float, widest_panel> own;
    for (int j = 0; j < panel.columns; ++j) {
      own[j] = std::exchange(x[panel.first_column + j], 0.0F);
    }
    for (int strip = 0; strip < panel.strips; ++strip, rows += strip_height) {
      Strip::Vector sum{};
      for (int j = 0; j < panel.columns; ++j) {
        sum += own[j] * entries[j * panel.strips + strip].values;
      }
      for (int i = 0; i < strip_height; ++i) {
        x[rows[i]] += sum[i];
      }
    }
    entries += panel.columns * panel.strips;
  }
}

MESOFIT_VECTOR_KERNEL void substitute_backward(const CompactFactor& factor, float* x, Strip* known) {
  const Strip* entries = factor.entries.data() + factor.entries.size();
  const int* rows = factor.rows.data() + factor.rows.size();
  for (const Panel* panel = factor.panels.data() + factor.panels.size(); panel != factor.panels.data();) {
    --panel;
    entries -= panel->columns * panel->strips;
    rows -= panel->strips * strip_height;
    for (int strip = 0; strip < panel->strips; ++strip) {
      const int* r = rows + strip * strip_height;
      known[strip].values = Strip::Vector{x[r[0]], x[r[1]], x[r[2]], x[r[3]], x[r[4]], x[r[5]], x[r[6]], x[r[7]]};
    }
    for (int j = panel->columns - 1; j >= 0; --j) {
      Strip::Vector sum{};
      for (int strip = panel->strips - 1; strip >= 0; --strip) {
        sum += known[strip].values * entries[j * panel->strips + strip].values;
      }
      x[panel->first_column + j] = ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
    }
  }
}

/// METIS takes as long as several factorisations, which its smaller factor repays only for large meshes.
int ordering_for(const SparseMatrix& pattern) {
  return pattern.size() < 30'000 ? CHOLMOD_AMD : CHOLMOD_METIS;
}

class CompactCholesky final : public LinearSolver {
 public:
  explicit CompactCholesky(const SparseMatrix& pattern)
      : cholmod_(pattern, ordering_for(pattern)), permuted_(pattern.size() + strip_height) {
    const cholmod_factor& factor = cholmod_.factor();
    const auto* first_columns = static_cast<const int*>(factor.super);
    const auto* row_starts = static_cast<const int*>(factor.pi);
    const auto* value_starts = static_cast<const int*>(factor.px);
    std::size_t strips_in_all = 0;
    for (std::size_t node = 0; node < factor.nsuper; ++node) {
      const int columns = first_columns[node + 1] - first_columns[node];
      const int rows = row_starts[node + 1] - row_starts[node];
      for (int skipped = 0; skipped < columns; skipped += widest_panel) {
        const Panel panel{.first_column = first_columns[node] + skipped,
                          .columns = std::min(widest_panel, columns - skipped),
                          .rows = rows - skipped,
                          .strips = (rows - skipped + strip_height - 1) / strip_height,
                          .source = value_starts[node] + static_cast<std::size_t>(skipped) * (rows + 1),
                          .source_stride = rows};
        const int* row = static_cast<const int*>(factor.s) + row_starts[node] + skipped;
        for (int i = 0; i < panel.strips * strip_height; ++i) {
          compact_.rows.push_back(i < panel.rows ? row[i] : pattern.size() + i % strip_height);
        }
        compact_.panels.push_back(panel);
        strips_in_all += panel.columns * panel.strips;
        known_.resize(std::max<std::size_t>(known_.size(), panel.strips));
      }
    }
    compact_.entries.resize(strips_in_all);
  }

  bool factor(const SparseMatrix& matrix) override {
    if (!cholmod_.factorise(matrix)) {
      return false;
    }
    std::vector<double> work(known_.size() * strip_height * widest_panel);
    copy_panels(static_cast<const double*>(cholmod_.factor().x), compact_, work.data());
    return true;
  }

  void solve(const Vector& right_side, Vector& solution) override {
    const auto* order = static_cast<const int*>(cholmod_.factor().Perm);
    std::ranges::fill(permuted_, 0.0F);
    for (Eigen::Index i = 0; i < right_side.size(); ++i) {
      permuted_[i] = static_cast<float>(right_side[order[i]]);
    }
    substitute_forward(compact_, permuted_.data());
    substitute_backward(compact_, permuted_.data(), known_.data());
    solution.resize(right_side.size());
    for (Eigen::Index i = 0; i < right_side.size(); ++i) {
      solution[order[i]] = permuted_[i];
    }
  }

 private:
  Cholmod cholmod_;
  CompactFactor compact_;
  std::vector<float> permuted_;
  std::vector<Strip> known_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_compact_cholesky(const SparseMatrix& pattern) {
  return std::make_unique<CompactCholesky>(pattern);
}

}  // namespace mesofit::fem
