#include "fem/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "fem/tune.hpp"

namespace mesofit::fem {
namespace {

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
                   TUNE(X_TOL, 1e-2) * options.accuracy, effort_),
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
    step_ = 1e-3 * leg_;
  }
}

double Stepper::attempt(double next) {
  const double ratio = last_step_ == 0 ? 0 : (next - control_) / last_step_;
  for (Softening& region : softening_) {
    region.extrapolate(ratio);
  }
  trial_ = displacements_;
  if (last_step_ == 0) {
    equilibrium_.move_elastically(trial_, next);
  } else {
    trial_ += ratio * last_displacement_change_;
  }
  if (!equilibrium_.solve(trial_)) {
    return std::numeric_limits<double>::infinity();
  }

  double gap = 0;
  for (Softening& region : softening_) {
    gap = std::max(gap, region.measure_gap());
  }
  const double force = equilibrium_.force();
  const double bend = last_step_ == 0 ? 0
                                      : std::abs(force - force_ - ratio * last_force_change_) /
                                            std::max(largest_force_, std::abs(force));
  if (TUNE(X_V,0)>1) printf("%4d u %.6f du %.2e F %.4f gap %.1e bend %.1e its %d ev %d fac %d\n", effort_.steps, next, next-control_, force, gap, bend, effort_.back_substitutions, effort_.force_evaluations, effort_.factorisations);
  return std::max(part_.largest(gap) / TUNE(X_GAP, 3e-4), bend / TUNE(X_BEND, 2e-3)) / options_.accuracy;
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
  const double shortest = TUNE(X_SHORT, 1e-5) * leg_ * std::sqrt(options_.accuracy);
  const double longest = leg_ / 40;
  while (true) {
    const double left = std::abs(target_ - control_);
    const double length = left <= step_ ? left : std::min(step_, left / 2);
    const double next = length == left ? target_ : control_ + std::copysign(length, target_ - control_);
    const double error = attempt(next);

    step_ = std::clamp(length * std::clamp(0.85 / std::sqrt(error), 0.25, TUNE(X_GROW, 1.5)), shortest, longest);
    if (error <= TUNE(X_REJ, 2) || (length <= shortest && std::isfinite(error))) {
      accept(next);
      return true;
    }
    if (length <= shortest) {
      throw SimulationFailure(fmt::format("no equilibrium was found beyond {:.4g}, even in the shortest step", control_));
    }
    ++effort_.rejected_steps;
  }
}

}  // namespace mesofit::fem
