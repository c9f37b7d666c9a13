#include "search/least_squares.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace mesofit::search {

std::vector<Trial> Objective::evaluate_all(std::vector<Eigen::VectorXd> points) {
  for (Eigen::VectorXd& point : points) {
    point = point.cwiseMax(0.0).cwiseMin(1.0);
  }
  const auto affordable = std::span(points).first(std::min<std::size_t>(points.size(), budget_ - evaluations_));
  std::vector<Residuals> results = affordable.empty() ? std::vector<Residuals>() : residuals_(affordable);
  if (results.size() != affordable.size()) {
    throw std::logic_error("a batch of residuals must have one entry for each point");
  }
  evaluations_ += static_cast<int>(affordable.size());
  results.resize(points.size());

  std::vector<Trial> trials(points.size());
  for (std::size_t index = 0; index < points.size(); ++index) {
    Trial& trial = trials[index];
    Residuals& result = results[index];
    trial.point = std::move(points[index]);
    if (result && std::isfinite(result->squaredNorm())) {
      trial.residuals = std::move(*result);
      trial.cost = trial.residuals.squaredNorm();
    }
  }
  return trials;
}

Trial Objective::evaluate(const Eigen::VectorXd& point) {
  return std::move(evaluate_all({point}).front());
}

}  // namespace mesofit::search
