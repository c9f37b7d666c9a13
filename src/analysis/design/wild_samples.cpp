#include "analysis/design/wild_samples.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::analysis {

WildRows find_wild_rows(const Eigen::MatrixXd& curves, const std::vector<int>& curve_sizes) {
  constexpr double least_gap = 30;
  const auto count = static_cast<int>(curves.rows());
  if (count == 0) {
    return {};
  }
  const Eigen::ArrayXXd magnitudes = curves.array().isFinite().select(curves.array().abs(), HUGE_VAL);
  Eigen::ArrayXXd sizes(count, curve_sizes.size());
  Eigen::ArrayXd limits(sizes.cols());
  for (int curve = 0, first = 0; curve < sizes.cols(); first += curve_sizes[curve++]) {
    sizes.col(curve) = magnitudes.middleCols(first, curve_sizes[curve]).rowwise().maxCoeff();
    std::vector<double> sorted(sizes.col(curve).begin(), sizes.col(curve).end());
    std::ranges::sort(sorted);
    const auto is_gap = [](double below, double above) { return below > 0 && above > least_gap * below; };
    const auto gap = std::adjacent_find(sorted.end() - 1 - count / 10, sorted.end(), is_gap);
    limits[curve] = std::min(gap == sorted.end() ? sorted.back() : *gap, std::numeric_limits<double>::max());
  }

  WildRows wild;
  for (int row = 0; row < count; ++row) {
    int curve = 0;
    const bool is_wild = (sizes.row(row).transpose() - limits).maxCoeff(&curve) > 0;
    if (is_wild && wild.rows.empty()) {
      wild.size = sizes(row, curve);
      wild.usual = limits[curve];
    }
    (is_wild ? wild.rows : wild.kept).push_back(row);
  }
  return wild;
}

}  // namespace mesofit::analysis
