#include "fem/equilibrium.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "fem/tune.hpp"

namespace mesofit::fem {

Equilibrium::Equilibrium(Assembly& assembly, std::unique_ptr<LinearSolver> solver, Vector load, Vector control,
                         double tolerance, Effort& effort)
    : assembly_(assembly),
      part_(assembly.part()),
      inverse_(part_, std::move(solver), load),
      load_(std::move(load)),
      control_(std::move(control)),
      load_squared_(part_.dot(load_, load_)),
      tolerance_(tolerance),
      effort_(effort) {}

void Equilibrium::refactor(const Vector& displacements, double unloading_share) {
  ++effort_.factorisations;
  iterations_on_factor_ = 0;
  solves_on_factor_ = 0;
  recent_iterations_ = 0;
  if (!inverse_.factor(assembly_.stiffness(displacements, unloading_share)) &&
      !inverse_.factor(assembly_.stiffness(displacements, 1))) {
    throw SimulationFailure("the stiffness matrix is singular: a part of the specimen is not held");
  }
}

void Equilibrium::evaluate(const Vector& displacements) {
  ++effort_.force_evaluations;
  assembly_.internal_forces(displacements, residual_);
  carried_ = part_.dot(residual_, load_) / load_squared_;
  residual_ -= carried_ * load_;
}

void Equilibrium::move_elastically(Vector& displacements, double target) {
  refactor(displacements, 1);
  const Vector& shape = inverse_.of_load();
  displacements += (target - part_.dot(control_, displacements)) / part_.dot(control_, shape) * shape;
}

double Equilibrium::search_line(Vector& displacements, double lambda, double first_slope) {
  const double along_load = part_.dot(step_, load_);
  struct End {
    double length;
    double slope;
  };
  End low{0, first_slope};
  End high{1, 0};
  double length = 1;
  displacements += step_;
  for (int trial = 0;; ++trial) {
    evaluate(displacements);
    const double slope = part_.dot(step_, residual_) + (carried_ - lambda) * along_load;
    const bool too_far = slope > -TUNE(X_LS, 0.8) * first_slope;
    const bool too_short = trial > 0 && slope < TUNE(X_LS2, 2) * first_slope;
    if (TUNE(X_V,0)>3) printf("      len %.4f slope %.3g\n", length, -slope/first_slope);
    if (!(too_far || too_short) || trial == 12) {
      return length;
    }
    (too_far ? high : low) = {length, slope};
    const double share = std::clamp(low.slope / (low.slope - high.slope), TUNE(X_CL, 0.1), 0.9);
    const double next = std::lerp(low.length, high.length, share);
    displacements += (next - length) * step_;
    length = next;
  }
}

bool Equilibrium::solve(Vector& displacements) {
  const double share = TUNE(X_SHARE, 0.01);
  const double factor_cost = TUNE(X_COST, 30);
  if (solves_on_factor_ > 0 && recent_iterations_ > (factor_cost + iterations_on_factor_) / solves_on_factor_) {
    refactor(displacements, share);
  }
  if (inverse_.updates() > TUNE(X_KEEP, 0)) {
    inverse_.forget();
  }

  evaluate(displacements);
  Vector earlier_residual;
  Vector earlier_correction;
  double earlier_carried = 0;
  int on_this_factor = 0;
  for (int iteration = 0; iteration < 300; ++iteration, ++on_this_factor) {
    const double largest = part_.largest(assembly_.largest_cell_force());
    const double scale = std::max(TUNE(X_FLOOR, 1) * force_scale_, largest);
    const double error = std::sqrt(part_.dot(residual_, residual_));
    if (!std::isfinite(error)) {
      return false;
    }
    if (error <= tolerance_ * scale && iteration >= TUNE(X_MIN, 0)) {
      force_scale_ = std::max(force_scale_, largest);
      force_ = carried_ + part_.dot(inverse_.of_load(), residual_) / part_.dot(inverse_.of_load(), load_);
      iterations_on_factor_ += on_this_factor;
      ++solves_on_factor_;
      recent_iterations_ += TUNE(X_SMOOTH, 0.3) * (on_this_factor - recent_iterations_);
      return true;
    }
    if (TUNE(X_V,0)>2) printf("   it %d err %.2e\n", iteration, error/scale);
    if (on_this_factor >= TUNE(X_SLOW, 25)) {
      refactor(displacements, share);
      on_this_factor = 0;
    }

    ++effort_.back_substitutions;
    earlier_correction.swap(correction_);
    inverse_.apply(residual_, correction_);
    if (on_this_factor > 0) {
      const double change = carried_ - earlier_carried;
      inverse_.learn(step_, residual_ - earlier_residual + change * load_,
                     correction_ - earlier_correction + change * inverse_.of_load(), residual_, correction_);
    }
    const double more_force = part_.dot(control_, correction_) / part_.dot(control_, inverse_.of_load());
    step_ = more_force * inverse_.of_load() - correction_;
    const double slope = part_.dot(step_, residual_) - more_force * part_.dot(step_, load_);

    earlier_residual.swap(residual_);
    earlier_carried = carried_;
    step_ *= search_line(displacements, earlier_carried + more_force, slope);
  }
  return false;
}

}  // namespace mesofit::fem
