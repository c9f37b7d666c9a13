#pragma once

#include <memory>

#include "fem/point_states.hpp"
#include "fem/stepper.hpp"
#include "xfem/discretisation.hpp"

namespace mesofit::xfem {

/// How far a point of a crack has opened beyond the elastic limit, at the most.
struct Wear {
  Vec at;
  double kappa = 0;
};

/// A moment of a test, free of any mesh. The solids are elastic, so this is all that another layout needs to go on.
struct Moment {
  Stage stage;
  double control = 0;
  /// Of each load.
  std::vector<double> forces;
  /// Only the points that have any.
  std::vector<Wear> wear;
  double largest_force = 0;
};

/// A test from some moment on, while its layout stays the same.
class Run {
 public:
  /// The second treats all cracks as notches, with the singular functions at their tips.
  enum class Cracks { cohesive, free };

  /// Finds equilibrium at that moment. `effort` must outlive it, and is then told what it has spent. Throws
  /// SimulationFailure.
  Run(const Experiment& experiment, Layout layout, const Moment& moment, Cracks cracks, double accuracy,
      fem::Effort& effort);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  [[nodiscard]] fem::Stepper& stepper() { return *stepper_; }
  [[nodiscard]] const std::shared_ptr<Discretisation>& discretisation() const { return discretisation_; }
  [[nodiscard]] const Layout& layout() const { return discretisation_->space.layout(); }

  /// After the last step.
  [[nodiscard]] Moment moment();
  /// Of the specimen's gauges.
  [[nodiscard]] std::vector<double> readings() const;
  [[nodiscard]] NodalValues displacements() const;

 private:
  Moment start_;
  fem::Effort& effort_;
  std::shared_ptr<Discretisation> discretisation_;
  std::optional<fem::Stepper> stepper_;
  std::vector<fem::Vector> gauges_;
};

}  // namespace mesofit::xfem
