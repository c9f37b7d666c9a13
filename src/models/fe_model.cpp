#include "models/fe_model.hpp"

#include <algorithm>

#include "core/mpi.hpp"
#include "fem/field_file.hpp"
#include "fem/simulation.hpp"
#include "models/crack_pattern.hpp"
#include "models/specimen_fields.hpp"
#include "models/specimen_mesh.hpp"
#include "models/test_rig.hpp"

namespace mesofit::models {

FeModel::FeModel(SetupFunction setup, std::span<const double> nominal) : setup_(std::move(setup)) {
  const FeSetup example = setup_(nominal);
  channel_names_ = channels_of(example.specimen);
  const bool draws_aggregates = example.aggregates && !example.aggregates->seed &&
                                std::holds_alternative<mesostructure::Mix>(example.aggregates->source);
  is_random_ =
      draws_aggregates || std::ranges::any_of(example.fields, [](const auto& field) { return !field.second.seed; });
}

Response FeModel::evaluate(std::span<const double> parameters, const Context& context) const {
  constexpr int snapshots_for_paraview = 20;
  MPI_Comm team = context.communicator;
  FeSetup setup;
  fail_together(team, [&] { setup = setup_(parameters); });

  SpecimenMesh specimen = cast_specimen(setup, context.seed, team);
  TestRig rig = mount(setup, std::move(specimen.mesh));
  SpecimenFields fields;
  const bool displays = !context.fields.empty() && rank_in(team) == 0;
  fail_together(team, [&] { fields = apply_fields(setup, context.seed, displays, rig.problem); });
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
    response.warnings.insert(response.warnings.end(), fields.warnings.begin(), fields.warnings.end());
    if (displays) {
      fem::write_fields(context.fields, rig.problem.mesh, summary.snapshots, fields.cell_constants);
      response.picture = picture_of(rig.problem.mesh, summary.snapshots.back());
      response.picture->fields = std::move(fields.pictured);
    }
  });
  return response;
}

}  // namespace mesofit::models
