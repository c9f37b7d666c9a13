#include "fem/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/error.hpp"

namespace mesofit::fem {
namespace {

// The tolerances at an accuracy of 1. Which of two rival cracks opens is settled by small differences, so the first two
// are far tighter than the curve of one crack would need.
/// For the residual, as Equilibrium defines it.
constexpr double residual_tolerance = 8e-3;
/// For the largest difference between the held and the computed integrity.
constexpr double gap_tolerance = 3e-4;
/// For the force's departure from a straight line, over the largest force: it bounds the error of interpolation.
constexpr double bend_tolerance = 2e-3;

/// A step is taken again if its error is this many times the tolerance.
constexpr double rejected_error = 3;
/// In units of the leg. Where even this is too long the specimen is unstable, and damage grows at a fixed control.
constexpr double shortest_step = 1e-5;
constexpr double first_step = 1e-3;
constexpr double longest_step = 1.0 / 40;
/// With a larger gap than this a crack is jumping.
constexpr double gap_of_a_jump = 0.01;

std::unique_ptr<LinearSolver> best_solver(const Assembly& assembly) {
  if (assembly.part().ranks() == 1 && !petsc_solver_is_configured()) {
    return make_compact_cholesky(assembly.pattern());
  }
  return make_petsc_solver(assembly.pattern(), assembly.part());
}

}  // namespace

Stepper::Stepper(const Problem& problem, const LinearForm& control, MPI_Comm team, const StepperOptions& options)
    : options_(options),
      part_(problem, team),
      assembly_(problem, part_),
      equilibrium_(assembly_, best_solver(assembly_), part_.vector_of(problem.load), part_.vector_of(control),
                   residual_tolerance * options.accuracy, effort_),
      displacements_(Vector::Zero(part_.owned())) {
  for (int index = 0; index < static_cast<int>(assembly_.regions().size()); ++index) {
    if (Region& region = assembly_.regions()[index]; !region.is_linear()) {
      softening_.emplace_back(problem, part_, index, region);
    }
  }
}

void Stepper::head_for(double target) {
  target_ = target;
  leg_ = std::abs(target - control_);
  if (last_step_ * (target - control_) <= 0) {
    last_step_ = 0;
    step_ = first_step * leg_;
  }
}

double Stepper::attempt(double next) {
  const double ratio = last_step_ == 0 || jumping_ ? 0 : (next - control_) / last_step_;
  for (Softening& region : softening_) {
    region.extrapolate(ratio);
  }
  trial_ = displacements_;
  if (ratio == 0) {
    equilibrium_.move_elastically(trial_, next);
  } else {
    trial_ += ratio * last_displacement_change_;
  }
  if (!equilibrium_.solve(trial_)) {
    return std::numeric_limits<double>::infinity();
  }

  double gap = 0;
  for (Softening& region : softening_) {
    gap = std::max(gap, region.measure_gap(assembly_.local_displacements()));
  }
  gap_ = part_.largest(gap);
  const double force = equilibrium_.force();
  const double departure = ratio == 0 ? 0 : std::abs(force - force_ - ratio * last_force_change_);
  const double bend = departure > 0 ? departure / std::max(largest_force_, std::abs(force)) : 0;
  return std::max(gap_ / gap_tolerance, bend / bend_tolerance) / options_.accuracy;
}

void Stepper::accept(double next) {
  ++effort_.steps;
  for (Softening& region : softening_) {
    region.accept();
  }
  last_step_ = next - control_;
  last_force_change_ = equilibrium_.force() - force_;
  last_displacement_change_ = trial_ - displacements_;
  control_ = next;
  force_ = equilibrium_.force();
  largest_force_ = std::max(largest_force_, std::abs(force_));
  displacements_.swap(trial_);
}

bool Stepper::advance() {
  if (control_ == target_) {
    return false;
  }
  const double shortest = shortest_step * leg_ * std::sqrt(options_.accuracy);
  const double longest = longest_step * leg_;
  while (true) {
    const double left = std::abs(target_ - control_);
    const double length = left <= step_ ? left : std::min(step_, left / 2);
    const double next = length == left ? target_ : control_ + std::copysign(length, target_ - control_);
    const double error = attempt(next);

    // Both errors are of second order in the step.
    step_ = std::clamp(length * std::clamp(0.85 / std::sqrt(error), 0.25, 1.5), shortest, longest);
    if (error <= rejected_error || (length <= shortest && std::isfinite(error))) {
      accept(next);
      jumping_ = error > rejected_error && gap_ > gap_of_a_jump;
      return true;
    }
    if (length <= shortest && std::exchange(jumping_, true)) {
      throw SimulationFailure(
          fmt::format("no equilibrium was found beyond {:.4g}, even in the shortest step", control_));
    }
    ++effort_.rejected_steps;
  }
}

}  // namespace mesofit::fem
