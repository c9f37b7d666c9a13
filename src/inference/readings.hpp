#pragma once

#include <Eigen/Core>

#include <vector>

#include "inference/data.hpp"

namespace mesofit::inference {

/// One of the numbers that the likelihood compares. Their noise is independent.
struct Reading {
  /// Its place in Measurement::series, and a comparison point that it is near.
  int series = 0;
  int point = 0;
  /// As in MeasuredSeries.
  int test = MeasuredSeries::no_test;
  double along = 0;
  double peak = 0;
  int specimens = 1;
  bool is_of_field = false;
  /// The standard deviation for one specimen.
  double noise = 0;
  /// How many points it is the mean of, and how many its whole curve has.
  int points = 1;
  int points_of_curve = 1;
};

/// The specimens of one test that have a file each.
struct Replicates {
  std::vector<int> readings;
  /// A row for each specimen: its readings less their mean over all.
  Eigen::MatrixXd deviations;
};

/// A measurement as the likelihood sees it.
struct Observed {
  std::vector<Reading> readings;
  Eigen::VectorXd values;
  std::vector<Replicates> replicates;
};

/// The linear map from the comparison points to readings, which are few enough for dense covariances. A curve with many
/// points is read by the means of neighbours, and a field by its leading principal components.
class Readings {
 public:
  /// The rows of `variations` show how the model's values at all comparison points can differ. Only fields need them.
  Readings(const Measurement& measurement, const Eigen::MatrixXd& variations, int most_components);

  [[nodiscard]] const Observed& observed() const { return observed_; }

  /// The comparison points that have a part in a reading.
  [[nodiscard]] const std::vector<int>& used() const { return used_; }
  /// The readings for each row of a table that has those points, or all points.
  [[nodiscard]] Eigen::MatrixXd of_used(const Eigen::MatrixXd& table) const;
  [[nodiscard]] Eigen::MatrixXd of(const Eigen::MatrixXd& table) const {
    return of_used(table(Eigen::indexing::all, used_));
  }

 private:
  /// So many of the used points give readings by this map, which has a column for each. Without one they are readings.
  struct Part {
    Eigen::Index points = 0;
    Eigen::MatrixXd map;

    [[nodiscard]] Eigen::MatrixXd read(const Eigen::MatrixXd& table) const {
      return map.size() == 0 ? table : table * map;
    }
  };

  void add_curve(const MeasuredSeries& series, const Eigen::VectorXd& noise, Reading reading, int most_readings);
  void add_replicates(const MeasuredSeries& series, int first_reading);

  std::vector<Part> parts_;
  std::vector<int> used_;
  Observed observed_;
};

}  // namespace mesofit::inference
