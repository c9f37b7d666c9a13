#include "inference/planning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "inference/identification.hpp"

namespace mesofit::inference {
namespace {

std::vector<int> numbers_below(Eigen::Index count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// Whether `part` gives each parameter the verdict of `whole`, or misses it by no more than the forecasts' own error.
bool does_as_well(const Forecast& part, const Forecast& whole) {
  constexpr double uncertainty = 1.05;
  for (int i = 0; i < whole.relative_width.size(); ++i) {
    if (part.verdicts[i] > whole.verdicts[i] && part.relative_width[i] > uncertainty * whole.relative_width[i]) {
      return false;
    }
  }
  return true;
}

std::vector<networks::Fold> planning_folds(Eigen::Index rows, Seed seed) {
  return networks::make_folds(static_cast<int>(rows), IdentificationOptions{}.folds, derive_seed(seed, "folds"));
}

Forecast forecast_from(const Eigen::VectorXd& rms_error) {
  Forecast forecast{.relative_width = (rms_error / prior_std).cwiseMin(1.0)};
  for (const double width : forecast.relative_width) {
    forecast.verdicts.push_back(verdict_for(width));
  }
  return forecast;
}

std::vector<int> without(std::vector<int> set, int member) {
  std::erase(set, member);
  return set;
}

/// The sufficient one among `candidates` that is smallest, and then narrowest; else `otherwise`.
std::vector<int> best_set(std::vector<std::vector<int>> candidates, const ForecastOfSet& forecast,
                          const Forecast& whole, std::vector<int> otherwise) {
  std::ranges::stable_sort(candidates, {}, &std::vector<int>::size);
  double narrowest = HUGE_VAL;
  for (const std::vector<int>& set : candidates) {
    if (set.size() > otherwise.size()) {
      break;
    }
    if (const Forecast part = forecast(set); does_as_well(part, whole) && part.relative_width.sum() < narrowest) {
      narrowest = part.relative_width.sum();
      otherwise = set;
    }
  }
  return otherwise;
}

}  // namespace

Planner::Planner(const Simulations& simulations, const Eigen::VectorXd& noise, Seed seed, Watch watch)
    : seed_(seed),
      watch_(std::move(watch)),
      forward_(simulations, noise_of_means(simulations, noise), planning_folds(simulations.curves.rows(), seed),
               derive_seed(seed, "forward"), {}, {}, watch_.part(0, 0.15)),
      means_(specimen_means(simulations, noise, forward_)),
      all_rows_(numbers_below(simulations.curves.rows())),
      all_points_(numbers_below(simulations.curves.cols())),
      inverse_(means_, planning_folds(simulations.curves.rows(), seed), derive_seed(seed, "inverse"), {}, {},
               watch_.part(0.15, 0.3)) {
  forecasts_[all_points_] = forecast_from(inverse_.validation().rms_error);
  forecasts_[{}] = forecast_from(Eigen::VectorXd::Constant(simulations.parameters.cols(), prior_std));
}

InverseModel Planner::train_on(const std::vector<int>& rows, const std::vector<int>& points) const {
  const Simulations part{.parameters = means_.simulations.parameters(rows, Eigen::indexing::all),
                         .curves = means_.simulations.curves(rows, points),
                         .prior = means_.simulations.prior};
  // How many trainings there will be is not known beforehand.
  const auto done = static_cast<double>(forecasts_.size());
  return {{part, means_.noise(points), means_.scatter(points)},
          planning_folds(part.curves.rows(), seed_),
          derive_seed(seed_, "inverse"),
          {},
          {},
          watch_.part(done / (done + 4), (done + 1) / (done + 5))};
}

const Forecast& Planner::forecast(const std::vector<int>& points) {
  if (!forecasts_.contains(points)) {
    forecasts_[points] = forecast_from(train_on(all_rows_, points).validation().rms_error);
  }
  return forecasts_[points];
}

std::optional<Forecast> Planner::with_half_the_simulations() const {
  if (all_rows_.size() / 2 < least_simulations) {
    return std::nullopt;
  }
  Eigen::VectorXd mean_square = Eigen::VectorXd::Zero(forward_.dimensions());
  for (const networks::Fold& half :
       networks::make_folds(static_cast<int>(all_rows_.size()), 2, derive_seed(seed_, "halves"))) {
    mean_square += train_on(half.held_out, all_points_).validation().rms_error.cwiseAbs2() / 2;
  }
  return forecast_from(mean_square.cwiseSqrt());
}

std::vector<int> smallest_set(int experiments, const ForecastOfSet& forecast) {
  constexpr std::size_t most_tried_in_all_ways = 6;
  std::vector<int> kept = numbers_below(experiments);
  const Forecast whole = forecast(kept);

  // Fewer experiments never tell more, so one that cannot be spared alone is in every sufficient set.
  while (true) {
    std::vector<int> spare;
    std::vector<std::vector<int>> candidates;
    for (const int experiment : kept) {
      if (does_as_well(forecast(without(kept, experiment)), whole)) {
        spare.push_back(experiment);
        candidates.push_back(without(kept, experiment));
      }
    }
    if (spare.size() > most_tried_in_all_ways) {
      kept = best_set(candidates, forecast, whole, kept);
      continue;
    }
    candidates = {kept};
    for (const int experiment : spare) {
      for (std::size_t i = 0, count = candidates.size(); i < count; ++i) {
        candidates.push_back(without(candidates[i], experiment));
      }
    }
    return best_set(candidates, forecast, whole, kept);
  }
}

std::vector<int> short_of_simulations(const Forecast& half, const Forecast& whole) {
  // A smaller gain is within the forecasts' own error, or too little of the prior to be worth a simulation.
  constexpr double least_ratio = 1.15;
  constexpr double least_gain = 0.01;
  std::vector<int> parameters;
  for (int i = 0; i < whole.relative_width.size(); ++i) {
    if (half.relative_width[i] >
        std::max(least_ratio * whole.relative_width[i], whole.relative_width[i] + least_gain)) {
      parameters.push_back(i);
    }
  }
  return parameters;
}

}  // namespace mesofit::inference
