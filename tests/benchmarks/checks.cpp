#include "checks.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>

#include "core/clock.hpp"
#include "models/fe_model.hpp"
#include "models/specimen_mesh.hpp"
#include "models/specimen_rig.hpp"

namespace mesofit {
namespace {

/// All checks are made, as on a user's mesh. The best time of each part counts.
void checks_of_a_run(benchmark::State& state, const models::FeSetup& setup) {
  const models::TestRig rig = models::mount(setup, models::cast_specimen(setup, 1, MPI_COMM_SELF).mesh);
  const fem::Loading loading{
      rig.problem.gauges[std::ranges::find(rig.gauge_names, rig.control) - rig.gauge_names.begin()], rig.targets};
  double simulation = HUGE_VAL;
  double checks = HUGE_VAL;
  while (state.KeepRunning()) {
    auto start = std::chrono::steady_clock::now();
    const fem::SimulationSummary summary = fem::simulate(rig.problem, loading, MPI_COMM_SELF);
    simulation = std::min(simulation, seconds_since(start));

    start = std::chrono::steady_clock::now();
    Response response;
    models::check_run(rig.problem, summary, summary.snapshots.back().damage, {}, MPI_COMM_SELF, response);
    checks = std::min(checks, seconds_since(start));
    state.counters["crack_area"] = response.facts["crack_area"];
  }
  state.counters["simulation_ms"] = 1e3 * simulation;
  state.counters["share"] = checks / simulation;
}

}  // namespace

void register_checks(const study::Study& study) {
  for (const study::Experiment& experiment : study.experiments) {
    const auto& model = dynamic_cast<const models::FeModel&>(*experiment.model);
    benchmark::RegisterBenchmark(experiment.name.c_str(), checks_of_a_run,
                                 model.setup(study::nominal_values(study.parameters)))
        ->Iterations(5);
  }
}

}  // namespace mesofit
