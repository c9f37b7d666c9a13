#include "models/mesh_model.hpp"

#include <algorithm>

#include "core/mpi.hpp"

namespace mesofit::models {

MeshModel::MeshModel(TestRig rig, Recipe<MeshSetup> setup, std::span<const double> nominal)
    : rig_(std::move(rig)), setup_(std::move(setup)), is_random_(are_drawn_anew(setup_(nominal).fields)) {}

std::vector<std::string> MeshModel::channel_names() const {
  std::vector<std::string> names = rig_.gauge_names;
  names.emplace_back("force");
  return names;
}

Response MeshModel::evaluate(std::span<const double> parameters, const Context& context) const {
  MeshSetup setup;
  fail_together(context.communicator, [&] { setup = setup_(parameters); });
  const auto is_linear = [](const auto& named) { return named.second->history_size() == 0; };
  const bool all_are_linear = std::ranges::all_of(setup.laws, is_linear);

  TestRig rig = rig_;
  rig.problem.thickness = setup.thickness;
  rig.targets = std::move(setup.targets);
  rig.fields.by_region = std::move(setup.fields);
  for (const mesh::CellGroup& region : rig.problem.mesh.regions) {
    const auto named = setup.laws.find(region.name);
    rig.problem.laws.push_back(named->second);
    rig.phases.emplace_back(is_linear(*named) && !all_are_linear ? Picture::Phase::elastic : Picture::Phase::matrix);
  }
  return run_test(std::move(rig), context);
}

}  // namespace mesofit::models
