#pragma once

#include <Eigen/Core>

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "inference/forward_model.hpp"
#include "inference/inverse_model.hpp"
#include "inference/specimen_means.hpp"

/// The design of experiments before any is done (Unger 2009, algorithm 7.1): simulations with noise stand in for the
/// measurements, and the inverse network's error on unseen ones tells what real ones would yield.
namespace mesofit::inference {

/// What some comparison points would tell of each parameter, on average over the prior.
struct Forecast {
  /// The root-mean-square error of the estimate over the prior's standard deviation; 1 at most.
  Eigen::VectorXd relative_width;
  std::vector<Verdict> verdicts;
};

class Planner {
 public:
  /// `noise` is that of one specimen at each comparison point. Needs `least_simulations`.
  Planner(const Simulations& simulations, const Eigen::VectorXd& noise, Seed seed, Watch watch = {});

  /// Of all comparison points.
  [[nodiscard]] const ForwardModel& forward() const { return forward_; }
  [[nodiscard]] const InverseModel& inverse() const { return inverse_; }

  /// For these comparison points alone, rising. Each new choice costs a training.
  [[nodiscard]] const Forecast& forecast(const std::vector<int>& points);

  /// For all points, from half as many simulations: both halves in turn, so that the same truths are tried as by all.
  /// Nothing if they are too few.
  [[nodiscard]] std::optional<Forecast> with_half_the_simulations() const;

 private:
  [[nodiscard]] InverseModel train_on(const std::vector<int>& rows, const std::vector<int>& points) const;

  Seed seed_;
  Watch watch_;
  ForwardModel forward_;
  SpecimenMeans means_;
  std::vector<int> all_rows_;
  std::vector<int> all_points_;
  InverseModel inverse_;
  std::map<std::vector<int>, Forecast> forecasts_;
};

/// The forecast for a set of experiments, by their rising numbers.
using ForecastOfSet = std::function<Forecast(const std::vector<int>& experiments)>;

/// The fewest of so many experiments that do as well as all; among equally few, those with the narrowest widths.
/// If more than six could each be spared, they are dropped one by one, which may end above the least.
[[nodiscard]] std::vector<int> smallest_set(int experiments, const ForecastOfSet& forecast);

/// The parameters whose error the second half of the simulations has lowered by enough that more would pay.
[[nodiscard]] std::vector<int> short_of_simulations(const Forecast& half, const Forecast& whole);

}  // namespace mesofit::inference
