#include "models/test_rig.hpp"

#include <algorithm>

#include "core/mpi.hpp"
#include "fem/field_file.hpp"
#include "models/crack_pattern.hpp"

namespace mesofit::models {
namespace {

fem::Loading loading_of(const TestRig& rig) {
  const auto gauge = [&](const std::string& name) {
    return rig.problem.gauges.at(std::ranges::find(rig.gauge_names, name) - rig.gauge_names.begin());
  };
  const bool by_dissipation = rig.guide == dissipation_guide;
  return {gauge(rig.control),
          rig.targets,
          {rig.guide.empty() || by_dissipation ? fem::LinearForm() : gauge(rig.guide), by_dissipation}};
}

Channels read_channels(const TestRig& rig, const fem::SimulationSummary& summary) {
  Channels channels;
  for (int gauge = 0; const std::string& name : rig.gauge_names) {
    // The control's own record ends on its target to the last bit.
    channels.add(name, name == rig.control ? summary.control : summary.gauges[gauge]);
    ++gauge;
  }
  channels.add("force", summary.force);
  if (rig.unit_stress_force) {
    std::vector<double> stress = summary.force;
    for (double& value : stress) {
      value /= *rig.unit_stress_force;
    }
    channels.add("stress", std::move(stress));
  }
  return channels;
}

}  // namespace

Response run_test(TestRig rig, const Context& context) {
  constexpr int snapshots_for_paraview = 20;
  MPI_Comm team = context.communicator;
  SpecimenFields fields;
  const bool displays = !context.fields.empty() && rank_in(team) == 0;
  fail_together(
      team, [&] { fields = apply_fields(rig.fields, context.seed, displays ? &rig.phases : nullptr, rig.problem); });
  const fem::SimulationSummary summary =
      fem::simulate(rig.problem, loading_of(rig), team,
                    {.accuracy = rig.accuracy,
                     .deadline = context.deadline,
                     .abandon = context.abandon,
                     .snapshots = context.fields.empty() ? 0 : snapshots_for_paraview});

  Response response{.channels = read_channels(rig, summary)};
  response.facts["unknowns"] = summary.unknowns;
  response.facts["steps"] = summary.effort.steps;
  response.facts["rejected_steps"] = summary.effort.rejected_steps;
  response.facts["factorisations"] = summary.effort.factorisations;
  response.facts["back_substitutions"] = summary.effort.back_substitutions;
  response.facts["force_evaluations"] = summary.effort.force_evaluations;
  fail_together(team, [&] {
    if (rank_in(team) != 0) {
      return;
    }
    response.warnings = crack_warnings(rig.problem, rig.phases, summary.snapshots.back());
    response.warnings.insert(response.warnings.end(), fields.warnings.begin(), fields.warnings.end());
    if (displays) {
      fem::write_fields(context.fields, rig.problem.mesh, summary.snapshots, fields.cell_constants);
      response.picture = picture_of(rig.problem.mesh, rig.phases, summary.snapshots.back());
      response.picture->fields = std::move(fields.pictured);
    }
  });
  return response;
}

}  // namespace mesofit::models
