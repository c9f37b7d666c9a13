#include "search/levenberg_marquardt.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace mesofit::search {
namespace {

/// One-sided differences, towards the middle of the box. Those that fail are tried on the other side in a second
/// batch; a column that fails on both sides is zero. Nothing if all of them do.
std::optional<Eigen::MatrixXd> difference_jacobian(Objective& objective, const Trial& centre, double step) {
  const int dimensions = static_cast<int>(centre.point.size());
  Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(centre.residuals.size(), dimensions);
  std::vector<int> missing(dimensions);
  std::iota(missing.begin(), missing.end(), 0);

  for (const double inward : {step, -step}) {
    std::vector<Eigen::VectorXd> points(missing.size(), centre.point);
    for (std::size_t index = 0; index < missing.size(); ++index) {
      double& coordinate = points[index][missing[index]];
      coordinate += coordinate < 0.5 ? inward : -inward;
    }
    const std::vector<Trial> neighbours = objective.evaluate_all(std::move(points));

    std::vector<int> still_missing;
    for (std::size_t index = 0; index < missing.size(); ++index) {
      const int column = missing[index];
      const double distance = neighbours[index].point[column] - centre.point[column];
      if (neighbours[index].ok() && distance != 0) {
        jacobian.col(column) = (neighbours[index].residuals - centre.residuals) / distance;
      } else {
        still_missing.push_back(column);
      }
    }
    missing = std::move(still_missing);
  }

  if (static_cast<int>(missing.size()) == dimensions) {
    return std::nullopt;
  }
  return jacobian;
}

/// The point that a damped step leads to. A coordinate that would leave the box stops on the bound, and the step of
/// the others is solved anew for that.
Eigen::VectorXd bounded_step(const Eigen::VectorXd& point, Eigen::MatrixXd system, Eigen::VectorXd descent,
                             double damping) {
  system.diagonal().array() += damping;
  std::vector<bool> held(point.size(), false);
  Eigen::VectorXd target = point;
  const auto hold = [&](int coordinate, double bound) {
    held[coordinate] = true;
    target[coordinate] = bound;
    descent -= system.col(coordinate) * (bound - point[coordinate]);
    system.row(coordinate).setZero();
    system.col(coordinate).setZero();
    system(coordinate, coordinate) = 1;
  };

  for (int coordinate = 0; coordinate < point.size(); ++coordinate) {
    if (point[coordinate] == (descent[coordinate] < 0 ? 0 : 1)) {
      hold(coordinate, point[coordinate]);
    }
  }
  for (bool left_box = true; left_box;) {
    left_box = false;
    const Eigen::VectorXd step = system.llt().solve(descent);
    for (int coordinate = 0; coordinate < point.size(); ++coordinate) {
      if (held[coordinate]) {
        continue;
      }
      target[coordinate] = point[coordinate] + step[coordinate];
      if (target[coordinate] < 0 || target[coordinate] > 1) {
        hold(coordinate, std::clamp(target[coordinate], 0.0, 1.0));
        left_box = true;
      }
    }
  }
  return target;
}

/// Raises the damping until a step lowers the cost, then adapts it to how well the linear model foresaw the gain
/// (Nielsen 1999). Nothing if the steps have become too short.
std::optional<Trial> improving_step(Objective& objective, const Trial& current, const Eigen::MatrixXd& jacobian,
                                    double step_tolerance, double& relative_damping) {
  // The lower end keeps a singular J'J positive definite in spite of rounding.
  constexpr double least_damping = 1e-14;
  constexpr double most_damping = 1e14;

  const Eigen::MatrixXd normal_matrix = jacobian.transpose() * jacobian;
  const Eigen::VectorXd descent = -jacobian.transpose() * current.residuals;
  const double curvature = normal_matrix.diagonal().maxCoeff();
  if (curvature == 0) {
    return std::nullopt;
  }

  relative_damping = std::max(relative_damping, least_damping);
  for (double growth = 2; relative_damping < most_damping; growth *= 2) {
    const Eigen::VectorXd target = bounded_step(current.point, normal_matrix, descent, relative_damping * curvature);
    const Eigen::VectorXd step = target - current.point;
    if (step.cwiseAbs().maxCoeff() <= step_tolerance) {
      break;
    }
    const double foreseen_gain = step.dot(2 * descent - normal_matrix * step);
    if (foreseen_gain > 0) {
      Trial trial = objective.evaluate(target);
      if (trial.cost < current.cost) {
        const double agreement = (current.cost - trial.cost) / foreseen_gain;
        relative_damping *= std::max(0.1, 1 - std::pow(2 * agreement - 1, 3));
        return trial;
      }
    }
    relative_damping *= growth;
  }
  return std::nullopt;
}

/// Moves `current` downhill and says why it stopped.
StopReason descend(Objective& objective, Trial& current, const LevenbergMarquardtOptions& options) {
  if (!current.ok()) {
    return StopReason::model_failed;
  }
  if (current.point.size() == 0) {
    return StopReason::converged;
  }

  double damping = options.initial_damping;
  for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
    const std::optional<Eigen::MatrixXd> jacobian = difference_jacobian(objective, current, options.difference_step);
    if (!jacobian) {
      return StopReason::model_failed;
    }
    std::optional<Trial> next = improving_step(objective, current, *jacobian, options.step_tolerance, damping);
    if (!next) {
      return StopReason::converged;
    }
    const bool stalled = current.cost - next->cost <= options.cost_tolerance * current.cost;
    current = std::move(*next);
    if (stalled) {
      return StopReason::converged;
    }
  }
  return StopReason::budget_spent;
}

}  // namespace

LevenbergMarquardtSummary levenberg_marquardt(Objective& objective, Trial start,
                                              const LevenbergMarquardtOptions& options) {
  const StopReason stop_reason = descend(objective, start, options);
  return {.best = std::move(start.point),
          .residuals = std::move(start.residuals),
          .cost = start.cost,
          .evaluations = objective.evaluations(),
          .stop_reason = stop_reason};
}

LevenbergMarquardtSummary levenberg_marquardt(const BatchResiduals& residuals, const Eigen::VectorXd& start,
                                              const LevenbergMarquardtOptions& options) {
  Objective objective(residuals);
  return levenberg_marquardt(objective, objective.evaluate(start), options);
}

}  // namespace mesofit::search
