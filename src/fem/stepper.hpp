#pragma once

#include <vector>

#include "fem/equilibrium.hpp"
#include "fem/softening.hpp"

namespace mesofit::fem {

struct StepperOptions {
  /// A factor on every tolerance.
  double accuracy = 1;
};

/// Takes a specimen through its loading history in steps whose length follows their error.
class Stepper {
 public:
  /// Collective. The problem may be dropped afterwards. `control` is the gauge whose value is prescribed.
  Stepper(const Problem& problem, const LinearForm& control, MPI_Comm team, const StepperOptions& options);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// Starts a leg of the history, from where the control is now.
  void head_for(double target);

  /// Takes one step of the leg; false once it has arrived. Collective. Throws SimulationFailure.
  bool advance();

  /// The state after the last step.
  [[nodiscard]] double control() const { return control_; }
  [[nodiscard]] double force() const { return force_; }
  [[nodiscard]] const Vector& displacements() const { return displacements_; }

  [[nodiscard]] const Part& part() const { return part_; }
  [[nodiscard]] Assembly& assembly() { return assembly_; }
  [[nodiscard]] const std::vector<Softening>& softening() const { return softening_; }
  [[nodiscard]] const Effort& effort() const { return effort_; }

 private:
  /// Solves for the control's next value, and returns the error over its tolerance.
  [[nodiscard]] double attempt(double next);
  void accept(double next);

  StepperOptions options_;
  Effort effort_;
  Part part_;
  Assembly assembly_;
  std::vector<Softening> softening_;
  Equilibrium equilibrium_;

  double control_ = 0;
  double force_ = 0;
  double largest_force_ = 0;
  Vector displacements_;
  Vector trial_;

  /// The last step's changes. `last_step_` is 0 if that step says nothing about the next.
  double last_step_ = 0;
  double last_force_change_ = 0;
  Vector last_displacement_change_;

  /// While a crack jumps, the last step is no guide either: extrapolation would overshoot the jump's end. The
  /// integrity is then held as it was computed, and the shortest steps act as a fixed-point iteration.
  bool jumping_ = false;
  /// Of the last attempt.
  double gap_ = 0;

  double target_ = 0;
  double leg_ = 0;
  double step_ = 0;
};

}  // namespace mesofit::fem
