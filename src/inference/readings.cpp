#include "inference/readings.hpp"

#include <algorithm>
#include <cmath>

#include "networks/principal_components.hpp"

namespace mesofit::inference {

Readings::Readings(const Measurement& measurement, const Eigen::MatrixXd& variations, int most_components) {
  constexpr int readings_of_all_curves = 150;
  const auto curves = std::ranges::count_if(measurement.series, [](const auto& own) { return own.along.size() > 1; });
  const int most_readings = std::clamp(readings_of_all_curves / std::max(static_cast<int>(curves), 1), 15, 64);

  for (int index = 0; index < std::ssize(measurement.series); ++index) {
    const MeasuredSeries& series = measurement.series[index];
    if (series.points.empty()) {
      continue;
    }
    const auto first = static_cast<int>(observed_.readings.size());
    const Eigen::VectorXd noise = measurement.noise(series.points);
    Reading reading{.series = index,
                    .point = series.points[0],
                    .test = series.test,
                    .peak = series.peak,
                    .specimens = series.specimens,
                    .is_of_field = series.is_field(),
                    .noise = 1};
    used_.insert(used_.end(), series.points.begin(), series.points.end());
    parts_.push_back({noise.size()});
    if (series.is_field()) {
      const networks::PrincipalComponents components(variations(Eigen::indexing::all, series.points), noise,
                                                     {.max_components = most_components});
      parts_.back().map = components.compression();
      observed_.readings.insert(observed_.readings.end(), components.size(), reading);
    } else {
      add_curve(series, noise, reading, most_readings);
      add_replicates(series, first);
    }
  }
  observed_.values = of(measurement.values.transpose()).transpose();
}

void Readings::add_curve(const MeasuredSeries& series, const Eigen::VectorXd& noise, Reading reading,
                         int most_readings) {
  const auto points = static_cast<int>(noise.size());
  const int count = std::min(points, most_readings);
  Eigen::MatrixXd map = Eigen::MatrixXd::Zero(points, count);
  reading.points_of_curve = points;
  for (int column = 0; column < count; ++column) {
    const int first = column * points / count;
    reading.points = (column + 1) * points / count - first;
    reading.point = series.points[first + reading.points / 2];
    reading.along = Eigen::VectorXd::Map(&series.along[first], reading.points).mean();
    reading.noise = noise.segment(first, reading.points).norm() / reading.points;
    map.col(column).segment(first, reading.points).fill(1.0 / reading.points);
    observed_.readings.push_back(reading);
  }
  if (count < points) {
    parts_.back().map = map;
  }
}

// The curves of one test that have equally many files are taken to list the same specimens, in the same order.
void Readings::add_replicates(const MeasuredSeries& series, int first_reading) {
  if (series.replicates.rows() < 2) {
    return;
  }
  const Eigen::MatrixXd own = parts_.back().read(series.replicates.rowwise() - series.replicates.colwise().mean());
  std::vector<Replicates>& all = observed_.replicates;
  auto batch = std::ranges::find_if(all, [&](const Replicates& other) {
    return observed_.readings[other.readings[0]].test == series.test && other.deviations.rows() == own.rows();
  });
  if (batch == all.end()) {
    batch = all.insert(batch, {{}, Eigen::MatrixXd(own.rows(), 0)});
  }
  batch->deviations.conservativeResize(Eigen::NoChange, batch->deviations.cols() + own.cols());
  batch->deviations.rightCols(own.cols()) = own;
  for (int column = 0; column < own.cols(); ++column) {
    batch->readings.push_back(first_reading + column);
  }
}

Eigen::MatrixXd Readings::of_used(const Eigen::MatrixXd& table) const {
  Eigen::MatrixXd readings(table.rows(), observed_.readings.size());
  for (Eigen::Index point = 0, reading = 0; const Part& part : parts_) {
    const Eigen::MatrixXd own = part.read(table.middleCols(point, part.points));
    readings.middleCols(reading, own.cols()) = own;
    point += part.points;
    reading += own.cols();
  }
  return readings;
}

}  // namespace mesofit::inference
