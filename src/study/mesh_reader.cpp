#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/files.hpp"
#include "models/mesh_model.hpp"
#include "study/fe_parts.hpp"
#include "study/materials.hpp"
#include "study/mesh_places.hpp"
#include "study/parameters.hpp"

namespace mesofit::study {
namespace {

using models::MeshSetup;

/// `digest` stands for the file's content among the settings, so that the file may move.
mesh::MshFile read_mesh_file(const Entry& table, Scope& scope, std::string& digest) {
  table.allow({"file", "scale"});
  const Entry name = table.at("file");
  const std::string content = read_input_file(name.path(), name.where());
  scope.files().push_back(name.path());
  digest = fmt::format("digest {:016x}", stable_hash(content));

  mesh::MshFile file = mesh::parse_msh(content, name.path().string());
  mesh::prepare_cells(file);
  if (const auto scale = table.find("scale")) {
    const double factor = scale->positive_number();
    for (mesh::Point& node : file.nodes) {
      node = {factor * node[0], factor * node[1]};
    }
  }
  return file;
}

[[noreturn]] void refuse_bare_cell(const mesh::MshFile& file, int cell, const Entry& regions) {
  for (const auto& [name, group] : file.groups) {
    if (std::ranges::count(group.cells, cell) > 0) {
      regions.refuse(fmt::format("the group \"{}\" has no material", name), "give it one");
    }
  }
  regions.refuse(fmt::format("element {} of {} is in no physical group", file.cells[cell].tag, file.file),
                 "put every surface into one, and save the mesh again");
}

/// A region for each group that `regions` names, and each type of cell in it.
mesh::Mesh mesh_of_regions(const mesh::MshFile& file, const Entry& regions) {
  mesh::Mesh mesh{.nodes = file.nodes};
  const std::vector<Entry> named = regions.members();
  std::vector<const Entry*> owners(file.cells.size());
  for (const Entry& region : named) {
    const std::vector<int>& cells = group_named(file, region.name(), region).cells;
    if (cells.empty()) {
      region.refuse(fmt::format("the group \"{}\" has no triangles or quadrilaterals", region.name()),
                    "name a surface");
    }
    std::map<mesh::CellType, std::vector<int>> nodes_by_type;
    for (const int cell : cells) {
      if (owners[cell] == nullptr) {
        owners[cell] = &region;
        std::ranges::copy(file.cells[cell].nodes, std::back_inserter(nodes_by_type[file.cells[cell].type]));
      } else if (owners[cell]->text() != region.text()) {
        region.refuse(fmt::format("element {} is also in \"{}\", which has another material", file.cells[cell].tag,
                                  owners[cell]->name()),
                      "name groups that do not overlap");
      }
    }
    for (auto& [type, nodes] : nodes_by_type) {
      mesh.regions.push_back({region.name(), type, std::move(nodes)});
    }
  }
  if (const auto bare = std::ranges::find(owners, nullptr); bare != owners.end()) {
    refuse_bare_cell(file, static_cast<int>(bare - owners.begin()), regions);
  }
  return mesh;
}

models::FieldPlan plan_around(const std::vector<mesh::Point>& nodes) {
  models::FieldPlan plan;
  for (int axis = 0; axis < fem::dimension; ++axis) {
    const auto [low, high] = std::ranges::minmax(nodes, {}, [axis](const mesh::Point& node) { return node[axis]; });
    plan.origin[axis] = low[axis];
    plan.box[axis] = high[axis] - low[axis];
  }
  return plan;
}

Recipe<MeshSetup> read_mesh_setup(const Entry& experiment, const LoadingReading& loading, const mesh::Point& box,
                                  MaterialReader& materials, Scope& scope) {
  std::map<std::string, std::string> material_of_region;
  std::map<std::string, Recipe<models::LawPointer>> recipes;
  for (const Entry& region : experiment.at("regions").members()) {
    material_of_region[region.name()] = region.text();
    recipes[region.text()] = materials.law(region, region.name());
  }
  return [material_of_region, recipes, box, fields = materials.fields(), targets = loading.targets,
          thickness = scope.positive_number(experiment.at("thickness"))](std::span<const double> parameters) {
    MeshSetup setup{.thickness = thickness(parameters),
                    .fields = fields_at(fields, parameters, box),
                    .targets = targets(parameters)};
    std::map<std::string, models::LawPointer> laws;
    for (const auto& [material, recipe] : recipes) {
      laws[material] = recipe(parameters);
    }
    for (const auto& [region, material] : material_of_region) {
      setup.laws[region] = laws.at(material);
    }
    return setup;
  };
}

/// The modulus is that of the one material that softens, if there is just one.
Recipe<BeamSize> read_beam_size(const Entry& table, const Recipe<MeshSetup>& recipe, materials::Analysis analysis) {
  table.allow({"depth", "span", "notch"});
  const BeamSize given{table.at("depth").positive_number(), table.at("span").positive_number(),
                       table.find("notch") ? table.at("notch").number() : 0};
  if (given.notch < 0 || given.notch >= given.depth) {
    table.at("notch").refuse("the notch does not end within the beam", "keep it from 0 to below the depth");
  }
  return [given, recipe, analysis](std::span<const double> parameters) {
    const MeshSetup setup = recipe(parameters);
    BeamSize beam = given;
    beam.thickness = setup.thickness;
    std::vector<double> moduli;
    for (const auto& [region, law] : setup.laws) {
      if (law->history_size() > 0) {
        moduli.push_back(plane_modulus(*law, analysis));
      }
    }
    if (!moduli.empty() && std::ranges::min(moduli) == std::ranges::max(moduli)) {
      beam.modulus = moduli[0];
    }
    return beam;
  };
}

}  // namespace

ModelReading read_mesh_model(const Entry& experiment, const Entry& document, Scope& scope) {
  experiment.allow(
      {"model", "analysis", "thickness", "mesh", "regions", "supports", "load", "gauges", "loading", "beam", "curves"});
  const materials::Analysis analysis = read_analysis(experiment);
  std::string digest;
  const mesh::MshFile file = read_mesh_file(experiment.at("mesh"), scope, digest);
  models::TestRig rig{.problem = {.mesh = mesh_of_regions(file, experiment.at("regions"))},
                      .fields = plan_around(file.nodes),
                      .accuracy = read_accuracy(document)};
  read_rig(experiment, file, rig);
  const LoadingReading loading = read_loading(experiment.at("loading"), rig.gauge_names, scope);
  rig.control = loading.control;
  rig.guide = loading.guide;

  MaterialReader materials(document.find("materials"), analysis, scope);
  const Recipe<MeshSetup> setup = read_mesh_setup(experiment, loading, rig.fields.box, materials, scope);
  FieldWarnings field_warnings;
  Interval reach{-HUGE_VAL, HUGE_VAL};
  try_over_prior(scope.variables().parameters, [&](std::span<const double> values) {
    const MeshSetup probe = setup(values);
    field_warnings.add(materials.fields(), probe.fields, 0);
    const auto [low, high] = std::ranges::minmax(probe.targets);
    reach = {std::max(reach.low, std::min(low, 0.0)), std::min(reach.high, high)};
  });
  note_fe_settings(experiment, rig.accuracy, scope);
  scope.settings()["mesh.file"] = digest;

  const auto beam = experiment.find("beam");
  return {.model = std::make_shared<models::MeshModel>(rig, setup, nominal_values(scope.variables().parameters)),
          .description = fmt::format("mesh {} of {} elements within {:.4g} x {:.4g} mm, {}",
                                     std::filesystem::path(file.file).filename().string(), file.cells.size(),
                                     rig.fields.box[0], rig.fields.box[1], in_words(analysis)),
          .reach = {{loading.control, reach}},
          .default_x = loading.control,
          .default_y = "force",
          .loads_upwards = true,
          .beam = beam ? read_beam_size(*beam, setup, analysis) : nullptr,
          .warnings = field_warnings.all()};
}

}  // namespace mesofit::study
