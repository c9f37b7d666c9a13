#include "models/fe_model.hpp"

#include "core/mpi.hpp"
#include "fem/field_file.hpp"
#include "fem/simulation.hpp"
#include "models/crack_pattern.hpp"
#include "models/specimen_mesh.hpp"
#include "models/test_rig.hpp"

namespace mesofit::models {

FeModel::FeModel(SetupFunction setup, std::span<const double> nominal) : setup_(std::move(setup)) {
  const FeSetup example = setup_(nominal);
  channel_names_ = channels_of(example.specimen);
  is_random_ = example.aggregates && !example.aggregates->seed &&
               std::holds_alternative<mesostructure::Mix>(example.aggregates->source);
}

Response FeModel::evaluate(std::span<const double> parameters, const Context& context) const {
  constexpr int snapshots_for_paraview = 20;
  MPI_Comm team = context.communicator;
  FeSetup setup;
  fail_together(team, [&] { setup = setup_(parameters); });

  SpecimenMesh specimen = cast_specimen(setup, context.seed, team);
  const TestRig rig = mount(setup, std::move(specimen.mesh));
  const fem::SimulationSummary summary =
      fem::simulate(rig.problem, rig.loading, team,
                    {.accuracy = setup.accuracy,
                     .deadline = context.deadline,
                     .abandon = context.abandon,
                     .snapshots = context.fields.empty() ? 0 : snapshots_for_paraview});

  Response response{.channels = read_channels(setup, summary), .facts = std::move(specimen.facts)};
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
    response.warnings = crack_warnings(rig.problem, summary.snapshots.back());
    if (!context.fields.empty()) {
      fem::write_fields(context.fields, rig.problem.mesh, summary.snapshots);
      response.picture = picture_of(rig.problem.mesh, summary.snapshots.back());
    }
  });
  return response;
}

}  // namespace mesofit::models
