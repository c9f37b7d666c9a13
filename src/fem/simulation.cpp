#include "fem/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "fem/checkpoint.hpp"
#include "fem/probes.hpp"
#include "fem/stepper.hpp"

namespace mesofit::fem {
namespace {

/// Decides which steps get a snapshot. They are spread evenly over the root of the control's travel, since a crack
/// forms early in a test and then only opens.
class Camera {
 public:
  Camera(Photographer photographer, const Loading& loading, int count)
      : photographer_(std::move(photographer)), count_(count) {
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
      snapshots_.push_back(photographer_.take(stepper));
    }
    if (std::abs(stepper.force()) > largest_force_) {
      largest_force_ = std::abs(stepper.force());
      at_peak_ = photographer_.take(stepper);
    }
  }

  std::vector<Snapshot> finish(Stepper& stepper) {
    snapshots_.push_back(photographer_.take(stepper));
    if (at_peak_.step > 0) {
      snapshots_.push_back(std::move(at_peak_));
    }
    std::ranges::sort(snapshots_, {}, &Snapshot::step);
    const auto same_step = [](const Snapshot& a, const Snapshot& b) { return a.step == b.step; };
    snapshots_.erase(std::unique(snapshots_.begin(), snapshots_.end(), same_step), snapshots_.end());
    return std::move(snapshots_);
  }

  void carry(Archive& archive) { archive(taken_, travel_, control_, largest_force_, snapshots_, at_peak_); }

 private:
  Photographer photographer_;
  int count_;
  int taken_ = 0;
  double whole_travel_ = 0;
  double travel_ = 0;
  double control_ = 0;
  double largest_force_ = 0;
  std::vector<Snapshot> snapshots_;
  Snapshot at_peak_;
};

void record(std::span<const Vector> gauges, const Probes& probes, const Stepper& stepper, SimulationSummary& summary) {
  std::vector<double> readings(gauges.size());
  std::ranges::transform(gauges, readings.begin(),
                         [&](const Vector& gauge) { return gauge.dot(stepper.displacements()); });
  stepper.part().sum(readings);

  probes.read(stepper.displacements(), summary.probes);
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

bool must_end(const Part& part, const SimulationOptions& options) {
  const bool late = options.deadline && std::chrono::steady_clock::now() > *options.deadline;
  const bool abandoned = options.abandon != nullptr && *options.abandon;
  return part.largest(late || abandoned ? 1 : 0) > 0;
}

}  // namespace

SimulationSummary simulate(const Problem& problem, const Loading& loading, MPI_Comm team,
                           const SimulationOptions& options) {
  Stepper stepper(problem, loading.control, team, {options.accuracy, loading.guide, options.solver});
  const Part& part = stepper.part();
  Camera camera({part, problem.is_axisymmetric}, loading, options.snapshots);
  std::vector<Vector> gauges(problem.gauges.size());
  std::ranges::transform(problem.gauges, gauges.begin(),
                         [&](const LinearForm& gauge) { return part.vector_of(gauge); });
  SimulationSummary summary{.unknowns = part.unknowns_in_all(),
                            .halo = static_cast<int>(part.largest(part.spare() - part.owned()))};
  const Probes probes(part, problem.probes);
  record(gauges, probes, stepper, summary);

  std::size_t legs_begun = 0;
  Checkpointer checkpointer(options.checkpoints, part, [&](Archive& archive) {
    archive(legs_begun, summary.control, summary.force, summary.gauges, camera, stepper);
    if (!probes.empty()) {
      archive(summary.probes);
    }
  });
  checkpointer.resume();
  summary.resumed_steps = stepper.effort().steps;
  bool is_ending = false;
  try {
    while (!is_ending) {
      if (stepper.advance()) {
        record(gauges, probes, stepper, summary);
        camera.after_step(stepper);
        is_ending = must_end(part, options);
        checkpointer.after_step(stepper.effort().steps, is_ending);
      } else if (legs_begun < loading.targets.size()) {
        stepper.head_for(loading.targets[legs_begun++]);
      } else {
        break;
      }
    }
    if (is_ending) {
      throw SimulationFailure(fmt::format("time ran out when the loading was at {:.4g}", stepper.control()));
    }
  } catch (SimulationFailure& failure) {
    failure.log = last_steps(summary, stepper.effort());
    if (!is_ending && dynamic_cast<MachineFailure*>(&failure) == nullptr) {
      checkpointer.discard();
    }
    throw;
  }
  summary.snapshots = camera.finish(stepper);
  summary.effort = stepper.effort();
  checkpointer.discard();
  return summary;
}

}  // namespace mesofit::fem
