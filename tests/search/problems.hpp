#pragma once

#include <Eigen/Core>

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "search/least_squares.hpp"

namespace mesofit::search::testing {

/// The residuals of a function on the box [low, high] in each coordinate.
inline BatchResiduals on_box(double low, double high, std::function<Residuals(const Eigen::VectorXd&)> function) {
  return [low, high, residuals_at = std::move(function)](std::span<const Eigen::VectorXd> points) {
    std::vector<Residuals> residuals;
    for (const Eigen::VectorXd& point : points) {
      residuals.push_back(residuals_at(low + (high - low) * point.array()));
    }
    return residuals;
  };
}

/// Zero at (1, 1), at the end of a curved valley.
inline Residuals rosenbrock(const Eigen::VectorXd& x) {
  return Eigen::Vector2d(10 * (x[1] - x[0] * x[0]), 1 - x[0]);
}

/// Zero at (5, 4), with a local minimum of 48.9842 at (11.41, -0.8968).
inline Residuals freudenstein_roth(const Eigen::VectorXd& x) {
  return Eigen::Vector2d(-13 + x[0] + ((5 - x[1]) * x[1] - 2) * x[1], -29 + x[0] + ((x[1] + 1) * x[1] - 14) * x[1]);
}

}  // namespace mesofit::search::testing
