#include "analysis/compare/series.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/evenly_chosen.hpp"

namespace mesofit::analysis {
namespace {

/// The noise is that of a file's rows, and a point between two of them has no noise of its own. So each row of the
/// sparsest file keeps only the point that is nearest to it.
std::vector<int> independent_points(const study::Comparison& comparison) {
  const study::Data& data = comparison.data.value();
  const auto rows_of = [](const labdata::MeasuredCurve& file) { return file.centre.x.size(); };
  std::vector<double> rows = std::ranges::min_element(data.files, {}, rows_of)->centre.x;
  std::vector<int> points;
  if (comparison.track || comparison.cycles) {
    std::ranges::copy(evenly_chosen(comparison.at.size(), rows.size()), std::back_inserter(points));
    return points;
  }
  std::ranges::sort(rows);
  std::map<double, int> nearest;
  for (int point = 0; point < std::ssize(comparison.at); ++point) {
    if (std::isnan(data.values[point])) {
      continue;
    }
    const double x = comparison.at[point];
    auto row = std::lower_bound(rows.begin(), rows.end() - 1, x);
    row -= row != rows.begin() && x - row[-1] < *row - x ? 1 : 0;
    int& chosen = nearest.try_emplace(*row, point).first->second;
    chosen = std::abs(x - *row) < std::abs(comparison.at[chosen] - *row) ? point : chosen;
  }
  for (const auto& [row, point] : nearest) {
    points.push_back(point);
  }
  // They are to run in the order of the test.
  if (const std::vector<double>& x = data.files[0].centre.x; x.back() < x.front()) {
    std::ranges::reverse(points);
  }
  return points;
}

/// The length of a curve whose x spans one and whose peak is a half. It is measured between the means of neighbouring
/// points, since their noise would else make up most of it.
std::vector<double> shares_of_length(const Eigen::ArrayXd& x, const Eigen::ArrayXd& y, double peak) {
  constexpr Eigen::Index most_chords = 30;
  const Eigen::Index count = x.size();
  const Eigen::Index chords = std::min(count, most_chords);
  const double span = std::max(x.maxCoeff() - x.minCoeff(), std::numeric_limits<double>::min());
  Curve length;
  Eigen::Vector2d last = Eigen::Vector2d::Zero();
  for (Eigen::Index chord = 0; chord < chords; ++chord) {
    const Eigen::Index first = chord * count / chords;
    const Eigen::Index size = (chord + 1) * count / chords - first;
    const Eigen::Vector2d place((x.segment(first, size).mean() - x[0]) / span,
                                y.segment(first, size).mean() / (2 * peak));
    length.x.push_back(static_cast<double>(2 * first + size - 1) / 2);
    length.y.push_back(chord == 0 ? 0 : length.y.back() + (place - last).norm());
    last = place;
  }
  std::vector<double> shares(count);
  for (int point = 0; point < count && length.y.back() > 0; ++point) {
    shares[point] = on_polyline(length, point) / length.y.back();
  }
  return shares;
}

void describe_curve(const study::Comparison& comparison, inference::MeasuredSeries& series) {
  const study::Data& data = comparison.data.value();
  series.points = independent_points(comparison);
  const auto at_points = [&](const std::vector<double>& values) -> Eigen::ArrayXd {
    return Eigen::ArrayXd::Map(values.data(), std::ssize(values))(series.points);
  };
  series.peak = data.peak;
  series.along = shares_of_length(at_points(comparison.at), at_points(data.values), data.peak);

  std::vector<std::vector<double>> distinct;
  std::ranges::copy_if(data.values_of_files, std::back_inserter(distinct),
                       [&](const std::vector<double>& own) { return std::ranges::count(distinct, own) == 0; });
  series.replicates.resize(std::ssize(distinct), std::ssize(series.points));
  for (int row = 0; row < series.replicates.rows(); ++row) {
    series.replicates.row(row) = at_points(distinct[row]);
  }
}

}  // namespace

int specimens_of(const Block& block) {
  if (block.value != nullptr) {
    return static_cast<int>(block.value->measured.size());
  }
  return block.comparison != nullptr ? block.comparison->specimens : 1;
}

inference::MeasuredSeries series_of(const Block& block) {
  inference::MeasuredSeries series{
      .test = block.experiment, .points = std::vector<int>(block.size), .specimens = specimens_of(block)};
  std::iota(series.points.begin(), series.points.end(), 0);
  if (block.value != nullptr) {
    series.along = {0};
    series.peak = block.value->experiments.empty() ? 0 : std::abs(block.value->mean());
  } else if (block.comparison != nullptr && !block.comparison->data.value().files.empty()) {
    describe_curve(*block.comparison, series);
  }
  std::ranges::for_each(series.points, [&](int& point) { point += static_cast<int>(block.first); });
  return series;
}

}  // namespace mesofit::analysis
