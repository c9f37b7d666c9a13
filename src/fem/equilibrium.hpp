#pragma once

#include "fem/assembly.hpp"
#include "fem/effort.hpp"
#include "fem/inverse_stiffness.hpp"

namespace mesofit::fem {

/// The implicit half of a step: at the held integrity, finds displacements u and a force lambda with
///
///   internal forces(u) = lambda load,   control . u = target.
///
/// For any lambda the first equation is the minimum of a convex potential. Each iteration takes the lambda whose
/// quasi-Newton step keeps the second, and searches along that step. So one scheme serves a prescribed displacement
/// (control = load) and any other gauge, also through a snap-back.
class Equilibrium {
 public:
  /// `tolerance` bounds the norm of the residual, over the largest nodal force that any cell has exerted so far.
  Equilibrium(Assembly& assembly, std::unique_ptr<LinearSolver> solver, Vector load, Vector control, double tolerance,
              Effort& effort);

  /// Moves the displacements to the target as if the specimen unloaded, which is the guess for a first step and for
  /// one that turns back. Collective.
  void move_elastically(Vector& displacements, double target);

  /// Improves a guess that already has the control's target value. False if that fails. Collective.
  [[nodiscard]] bool solve(Vector& displacements);

  /// After a successful solve.
  [[nodiscard]] double force() const { return force_; }

 private:
  void refactor(const Vector& displacements, double unloading_share);
  void evaluate(const Vector& displacements);
  [[nodiscard]] double search_line(Vector& displacements, double lambda, double first_slope);

  Assembly& assembly_;
  const Part& part_;
  InverseStiffness inverse_;
  Vector load_;
  Vector control_;
  double load_squared_;
  double tolerance_;
  Effort& effort_;

  double force_ = 0;
  double force_scale_ = 0;
  int iterations_on_factor_ = 0;
  int solves_on_factor_ = 0;
  double recent_iterations_ = 0;

  /// The internal forces are residual_ + carried_ * load_.
  Vector residual_;
  double carried_ = 0;
  Vector correction_;
  Vector step_;
};

}  // namespace mesofit::fem
