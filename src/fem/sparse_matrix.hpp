#pragma once

#include <vector>

namespace mesofit::fem {

/// The upper triangle of a symmetric matrix over one rank's local unknowns, by rows, with rising columns. The
/// team's matrix is the sum of these.
struct SparseMatrix {
  std::vector<int> row_starts;
  std::vector<int> columns;
  /// One more than there are columns: the last takes what falls on fixed displacements.
  std::vector<double> values;

  [[nodiscard]] int size() const { return static_cast<int>(row_starts.size()) - 1; }
};

}  // namespace mesofit::fem
