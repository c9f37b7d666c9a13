#pragma once

#include <Eigen/Core>

#include "search/least_squares.hpp"

namespace mesofit::search {

/// How a step is found within the radius of trust: as `trusted_target` or as `subspace_target` does.
enum class StepRule { damped, subspace };

struct LevenbergMarquardtOptions {
  StepRule rule = StepRule::damped;
  int max_iterations = 50;
  /// Large enough to see past a solver that prints six digits.
  double difference_step = 1e-4;
  /// The length of the first step at most.
  double first_radius = 0.3;
  /// Converged when a step of this length has failed,
  double least_radius = 1e-10;
  /// or a step lowers the cost by less than this share of it,
  double cost_tolerance = 1e-8;
  /// or moves no coordinate further than this.
  double step_tolerance = 1e-9;
  /// Whether a good step is followed by another on the same Jacobian, with Broyden's update.
  bool reuses_jacobian = false;
  /// If set, it ends a descent at a point for which it is true.
  std::function<bool(const Trial&)> is_futile;
};

struct LevenbergMarquardtSummary {
  Eigen::VectorXd best;
  /// At `best`; empty if the model failed at the start.
  Eigen::VectorXd residuals;
  /// The sum of their squares.
  double cost = 0;
  int evaluations = 0;
  /// The Jacobians that it took.
  int iterations = 0;
  StopReason stop_reason = StopReason::converged;
};

/// Bounded nonlinear least squares by damped Gauss-Newton steps, (J'J + damping I) step = -J'r (Marquardt 1963).
///
/// The damping is the least that keeps the step within a radius of trust (More 1978), and the step comes from a QR
/// factorisation, so that the condition of J is not squared. A step that falls short of its promise has measured the
/// valley's bend, and is tried again with a correction for it.
///
/// Works in the unit box, so a modulus in Pa and a strain get steps of the same size. The Jacobian's columns are asked
/// for as one batch. A coordinate that presses against a bound is held there. A step into a region where the model
/// fails is shortened, and a difference that fails is taken on the other side.
[[nodiscard]] LevenbergMarquardtSummary levenberg_marquardt(const BatchResiduals& residuals,
                                                            const Eigen::VectorXd& start,
                                                            const LevenbergMarquardtOptions& options = {});

/// The same from a point that has been evaluated, as a part of a larger search.
[[nodiscard]] LevenbergMarquardtSummary levenberg_marquardt(Objective& objective, Trial start,
                                                            const LevenbergMarquardtOptions& options);

}  // namespace mesofit::search
