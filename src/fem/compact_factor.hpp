#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace mesofit::fem {

/// A copy of columns of a Cholesky factor L, for the two substitutions.
///
/// A triangular solve reads every entry of the factor once and does two operations with it, so its speed is that of the
/// memory. This copy is half as large, and lies in the order in which it is read. Rounding L keeps L L^T positive
/// definite, and the iteration around the solver does not notice the lost digits.
class CompactFactor {
 public:
  /// A vector has this many places beyond the last row, which must be zero.
  static constexpr int strip_height = 8;

  explicit CompactFactor(int size) : size_(size) {}

  /// The next `columns` columns. They have the same `rows`, of which their own come first, and lie one after the other
  /// from the place `source` on.
  void add_columns(int columns, std::span<const int> rows, std::size_t source);

  void copy_values(const double* values);

  /// Eliminates the columns; later rows get what that leaves of their right side.
  void substitute_forward(float* x) const;
  /// Takes later rows for solved.
  void substitute_backward(float* x);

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
    /// Its place among the values.
    std::size_t source;
    int source_stride;
  };

 private:
  int size_;
  std::vector<Panel> panels_;
  /// Panel after panel. Rows that only fill a strip have zero entries, and point past the last unknown.
  std::vector<Strip> entries_;
  std::vector<int> rows_;
  std::size_t strips_in_all_ = 0;
  std::vector<Strip> known_;
};

}  // namespace mesofit::fem
