#include "search/least_squares.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace mesofit::search {

std::vector<Trial> Objective::evaluate_all(std::vector<Eigen::VectorXd> points) {
  if (points.empty()) {
    return {};
  }
  for (Eigen::VectorXd& point : points) {
    point = point.cwiseMax(0.0).cwiseMin(1.0);
  }
  std::vector<Residuals> results = residuals_(points);
  if (results.size() != points.size()) {
    throw std::logic_error("a batch of residuals must have one entry for each point");
  }
  evaluations_ += static_cast<int>(points.size());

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
