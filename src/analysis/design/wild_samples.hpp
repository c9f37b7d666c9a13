#pragma once

#include <Eigen/Core>

#include <vector>

namespace mesofit::analysis {

struct WildRows {
  /// Both rise.
  std::vector<int> rows;
  std::vector<int> kept;
  /// As in WildSamples.
  double size = 0;
  double usual = 0;
};

/// Sorts the rows of `curves` by their largest |value| in each curve. If among the largest tenth there is a step by a
/// factor of thirty, the rows beyond it are wild. A wide prior gives values of any size too, but no such gap. A row
/// with a value that is not finite is wild as well.
[[nodiscard]] WildRows find_wild_rows(const Eigen::MatrixXd& curves, const std::vector<int>& curve_sizes);

}  // namespace mesofit::analysis
