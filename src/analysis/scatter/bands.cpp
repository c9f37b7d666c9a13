#include "analysis/scatter/bands.hpp"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

#include "stochastic/sample_summary.hpp"

namespace mesofit::analysis {
namespace {

/// A column for each x, sorted.
Eigen::MatrixXd sorted_values(std::span<const Curve> curves, const std::vector<double>& x) {
  Eigen::MatrixXd table(curves.size(), x.size());
  for (int row = 0; const Curve& curve : curves) {
    table.row(row++) = Eigen::RowVectorXd::Map(values_at(curve, x).value().data(), table.cols());
  }
  for (auto column : table.colwise()) {
    std::sort(column.begin(), column.end());
  }
  return table;
}

double quantile_in(const Eigen::MatrixXd& sorted, Eigen::Index column, int percentage) {
  return stochastic::quantile_of_sorted({sorted.col(column).data(), static_cast<std::size_t>(sorted.rows())},
                                        percentage / 100.0);
}

double share_of_data_inside(std::span<const Curve> curves, const study::Comparison& comparison) {
  const Eigen::MatrixXd sorted = sorted_values(curves, comparison.at);
  int inside = 0;
  for (const labdata::MeasuredCurve& file : comparison.data->files) {
    for (int point = 0; const double value : values_at(file.centre, comparison.at).value_or(std::vector<double>{})) {
      inside += quantile_in(sorted, point, band_percentages.front()) <= value &&
                        value <= quantile_in(sorted, point, band_percentages.back())
                    ? 1
                    : 0;
      ++point;
    }
  }
  return inside / static_cast<double>(comparison.data->files.size() * comparison.at.size());
}

}  // namespace

std::vector<double> shared_points(std::span<const Curve> curves, int count,
                                  const std::optional<study::Interval>& range) {
  constexpr int guide_intervals = 2000;
  constexpr std::size_t most_guiding = 200;
  study::Interval shared = range.value_or(study::Interval{-HUGE_VAL, HUGE_VAL});
  for (const Curve& curve : curves) {
    const auto [low, high] = std::ranges::minmax(curve.x);
    shared = shared.within({low, high});
  }
  if (shared.low >= shared.high) {
    return {};
  }

  Curve guide;
  for (int i = 0; i <= guide_intervals; ++i) {
    guide.x.push_back(std::lerp(shared.low, shared.high, static_cast<double>(i) / guide_intervals));
  }
  const Eigen::VectorXd mean =
      sorted_values(curves.first(std::min(curves.size(), most_guiding)), guide.x).colwise().mean();
  guide.y.assign(mean.begin(), mean.end());
  return spread_along(guide, shared.low, shared.high, count);
}

Bands bands_of(std::span<const Curve> curves, const study::Comparison& comparison) {
  constexpr int points = 150;
  Bands bands;
  const bool share_rows = std::ranges::all_of(curves, [&](const Curve& curve) { return curve.x == curves[0].x; });
  if (share_rows && curves[0].x.size() <= points && std::ranges::is_sorted(curves[0].x)) {
    bands.x = curves[0].x;
  } else if (bands.x = shared_points(curves, points - 1); !bands.x.empty()) {
    const auto start = [](const Curve& curve) { return std::ranges::min(curve.x); };
    bands.x.insert(bands.x.begin(), start(*std::ranges::max_element(curves, {}, start)));
  }

  const Eigen::MatrixXd sorted = sorted_values(curves, bands.x);
  for (int point = 0; point < sorted.cols(); ++point) {
    const double mean = sorted.col(point).mean();
    bands.mean.push_back(mean);
    bands.std.push_back(std::sqrt((sorted.col(point).array() - mean).square().sum() / (sorted.rows() - 1.0)));
    for (std::size_t i = 0; i < band_percentages.size(); ++i) {
      bands.quantiles[i].push_back(quantile_in(sorted, point, band_percentages[i]));
    }
  }
  if (comparison.data) {
    bands.data_inside = share_of_data_inside(curves, comparison);
  }
  return bands;
}

}  // namespace mesofit::analysis
