#include "fem/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "fem/stepper.hpp"

namespace mesofit::fem {
namespace {

/// Decides which steps get a snapshot. They are spread evenly over the root of the control's travel, since a crack
/// forms early in a test and then only opens.
class Camera {
 public:
  Camera(const mesh::Mesh& mesh, const Loading& loading, int count) : mesh_(mesh), count_(count) {
    double from = 0;
    for (const double target : loading.targets) {
      whole_travel_ += std::abs(target - std::exchange(from, target));
    }
  }

  void after_step(Stepper& stepper) {
    if (count_ == 0) {
      return;
    }
    travel_ += std::abs(stepper.control() - std::exchange(control_, stepper.control()));
    if (const auto due = static_cast<int>(count_ * std::sqrt(travel_ / whole_travel_)); due > taken_) {
      taken_ = due;
      snapshots_.push_back(take_snapshot(mesh_, stepper));
    }
    if (std::abs(stepper.force()) > largest_force_) {
      largest_force_ = std::abs(stepper.force());
      at_peak_ = take_snapshot(mesh_, stepper);
    }
  }

  std::vector<Snapshot> finish(Stepper& stepper) {
    snapshots_.push_back(take_snapshot(mesh_, stepper));
    if (at_peak_) {
      snapshots_.push_back(std::move(*at_peak_));
    }
    std::ranges::sort(snapshots_, {}, &Snapshot::step);
    const auto same_step = [](const Snapshot& a, const Snapshot& b) { return a.step == b.step; };
    snapshots_.erase(std::unique(snapshots_.begin(), snapshots_.end(), same_step), snapshots_.end());
    return std::move(snapshots_);
  }

 private:
  const mesh::Mesh& mesh_;
  int count_;
  int taken_ = 0;
  double whole_travel_ = 0;
  double travel_ = 0;
  double control_ = 0;
  double largest_force_ = 0;
  std::vector<Snapshot> snapshots_;
  std::optional<Snapshot> at_peak_;
};

void record(const Problem& problem, const Stepper& stepper, SimulationSummary& summary) {
  const Part& part = stepper.part();
  std::vector<double> readings;
  for (const LinearForm& gauge : problem.gauges) {
    double reading = 0;
    for (const WeightedDof& term : gauge) {
      if (const int unknown = part.local(term.dof); unknown < part.owned()) {
        reading += term.weight * stepper.displacements()[unknown];
      }
    }
    readings.push_back(reading);
  }
  part.sum(readings);

  summary.control.push_back(stepper.control());
  summary.force.push_back(stepper.force());
  summary.gauges.resize(readings.size());
  for (std::size_t gauge = 0; gauge < readings.size(); ++gauge) {
    summary.gauges[gauge].push_back(readings[gauge]);
  }
}

std::string last_steps(const SimulationSummary& summary, const Effort& effort) {
  constexpr int shown = 20;
  std::string text =
      fmt::format("{} unknowns, {} rejected steps, {} iterations, {} factorisations\nstep control force\n",
                  summary.unknowns, effort.rejected_steps, effort.back_substitutions, effort.factorisations);
  for (int step = std::max(0, effort.steps - shown); step <= effort.steps; ++step) {
    text += fmt::format("{} {:.9g} {:.6g}\n", step, summary.control[step], summary.force[step]);
  }
  return text;
}

void keep_deadline(const Stepper& stepper, const SimulationOptions& options) {
  const bool late = options.deadline && std::chrono::steady_clock::now() > *options.deadline;
  const bool abandoned = options.abandon != nullptr && *options.abandon;
  if (stepper.part().largest(late || abandoned ? 1 : 0) > 0) {
    throw SimulationFailure(fmt::format("time ran out when the loading was at {:.4g}", stepper.control()));
  }
}

}  // namespace

SimulationSummary simulate(const Problem& problem, const Loading& loading, MPI_Comm team,
                           const SimulationOptions& options) {
  Stepper stepper(problem, loading.control, team, {.accuracy = options.accuracy, .guide = loading.guide});
  Camera camera(problem.mesh, loading, options.snapshots);
  SimulationSummary summary{.unknowns = stepper.part().unknowns_in_all()};
  record(problem, stepper, summary);
  try {
    for (const double target : loading.targets) {
      stepper.head_for(target);
      while (stepper.advance()) {
        record(problem, stepper, summary);
        camera.after_step(stepper);
        keep_deadline(stepper, options);
      }
    }
  } catch (SimulationFailure& failure) {
    failure.log = last_steps(summary, stepper.effort());
    throw;
  }
  summary.snapshots = camera.finish(stepper);
  summary.effort = stepper.effort();
  return summary;
}

}  // namespace mesofit::fem
