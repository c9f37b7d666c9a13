#include "models/fe_model.hpp"

#include "core/mpi.hpp"
#include "models/specimen_mesh.hpp"
#include "models/specimen_rig.hpp"

namespace mesofit::models {

FeModel::FeModel(Recipe<FeSetup> setup, std::span<const double> nominal, Surfaces surfaces)
    : setup_(std::move(setup)), surfaces_(std::move(surfaces)) {
  const FeSetup example = setup_(nominal);
  channel_names_ = channels_of(example);
  is_random_ = example.draws_aggregates() || are_drawn_anew(example.fields);
}

Response FeModel::evaluate(std::span<const double> parameters, const Context& context) const {
  FeSetup setup;
  fail_together(context.communicator, [&] { setup = setup_(parameters); });
  SpecimenMesh specimen = cast_specimen(setup, context.seed, context.communicator);
  TestRig rig = mount(setup, std::move(specimen.mesh));
  rig.surfaces = surfaces_;
  Response response = run_test(std::move(rig), context);
  response.facts.merge(specimen.facts);
  return response;
}

}  // namespace mesofit::models
