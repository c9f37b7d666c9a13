#include "fem/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "fem/breaking.hpp"
#include "fem/camera.hpp"
#include "fem/checkpoint.hpp"
#include "fem/probes.hpp"
#include "fem/stepper.hpp"

namespace mesofit::fem {
namespace {

double whole_travel(const Loading& loading) {
  double travel = 0;
  for (double from = 0; const double target : loading.targets) {
    travel += std::abs(target - std::exchange(from, target));
  }
  return travel;
}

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

materials::Strays strays_in(Stepper& stepper) {
  materials::Strays own;
  for (const Region& region : stepper.assembly().regions()) {
    for (int point = 0; point < region.blocks() * lane_count && !region.is_linear(); ++point) {
      const int block = point / lane_count;
      const int lane = point % lane_count;
      materials::Strays here =
          region.law->strays(region.constants_of(block), &region.history[block * region.history_size], lane);
      // A cell softens as one, so a single strained point makes no crack band.
      here.length = here.length && region.integrity[block][lane] < 0.5;
      own |= here;
    }
  }
  const auto anywhere = [&](bool here) { return stepper.part().largest(here ? 1 : 0) > 0; };
  return {anywhere(own.length), anywhere(own.strain), anywhere(own.compression)};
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

/// The pieces move on as rigid bodies, so every reading grows in proportion to the control.
void finish_broken(std::span<const double> targets, std::size_t probes, SimulationSummary& summary) {
  summary.broken_at = summary.control.back();
  const std::size_t last = summary.control.size() - 1;
  for (const double control : rows_after_break(summary.control[last], targets)) {
    const double factor = control / summary.control[last];
    summary.control.push_back(control);
    summary.force.push_back(0);
    for (std::vector<double>& gauge : summary.gauges) {
      gauge.push_back(factor * gauge[last]);
    }
    for (std::size_t probe = 0; probe < probes; ++probe) {
      summary.probes.push_back(factor * summary.probes[last * probes + probe]);
    }
  }
}

}  // namespace

SimulationSummary simulate(const Problem& problem, const Loading& loading, MPI_Comm team,
                           const SimulationOptions& options) {
  Stepper stepper(problem, loading.control, team, {options.accuracy, loading.guide, options.solver});
  const Part& part = stepper.part();
  const Photographer photographer(part, problem.is_axisymmetric);
  Camera<Snapshot> camera(options.snapshots, whole_travel(loading));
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
    // Format 1 may end before this.
    if (!archive.is_used_up()) {
      archive(stepper.crawl());
    }
  });
  checkpointer.resume();
  summary.resumed_steps = stepper.effort().steps;
  bool is_ending = false;
  try {
    while (!is_ending) {
      if (stepper.advance()) {
        record(gauges, probes, stepper, summary);
        camera.after_step(stepper.control(), stepper.force(), [&] { return photographer.take(stepper); });
        is_ending = part.largest(options.is_over() ? 1 : 0) > 0;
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
    const bool is_machines = dynamic_cast<MachineFailure*>(&failure) != nullptr;
    if (!is_ending && !is_machines) {
      checkpointer.discard();
    }
    if (!is_ending && !is_machines &&
        has_broken(summary.control, summary.force, stepper.is_guided() && legs_begun == 1)) {
      finish_broken(std::span(loading.targets).subspan(legs_begun - 1), summary.probes.size() / summary.force.size(),
                    summary);
    } else {
      failure.log = last_steps(summary, stepper.effort());
      const bool is_abandoned = part.largest(options.is_abandoned() ? 1 : 0) > 0;
      if (!options.returns_failure || is_machines || is_abandoned || stepper.effort().steps == 0) {
        throw;
      }
      summary.failure = failure;
    }
    stepper.drop_attempts();
  }
  summary.snapshots = camera.finish(photographer.take(stepper));
  summary.effort = stepper.effort();
  summary.strays = strays_in(stepper);
  if (!summary.failure) {
    checkpointer.discard();
  }
  return summary;
}

}  // namespace mesofit::fem
