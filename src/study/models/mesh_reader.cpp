#include "study/models/mesh_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/files.hpp"
#include "mesh/inp_file.hpp"
#include "mesh/msh_file.hpp"
#include "mesh/space.hpp"
#include "models/mesh_model.hpp"
#include "study/data/filmed_surfaces.hpp"
#include "study/models/fe_parts.hpp"
#include "study/models/materials.hpp"
#include "study/models/mesh_places.hpp"
#include "study/models/softening.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

using models::MeshSetup;

/// Puts the nodes that are on the axis but for rounding right there.
void fit_to_analysis(mesh::MeshFile& file, models::Idealisation idealisation, const Entry& analysis) {
  if ((file.dimension() == 3) != (idealisation == models::Idealisation::three_d)) {
    analysis.refuse(fmt::format("{} is a mesh of {}", file.file, file.dimension() == 3 ? "volumes" : "surfaces"),
                    file.dimension() == 3
                        ? R"(set analysis = "3d")"
                        : "mesh it in 3D and put its volumes into physical groups, or choose another analysis");
  }
  const double rounding = 1e-9 * std::abs(std::ranges::max(file.nodes)[0]);
  for (mesh::Point& node :
       idealisation == models::Idealisation::axisymmetric ? std::span(file.nodes) : std::span<mesh::Point>()) {
    if (node[0] < -rounding) {
      analysis.refuse(fmt::format("{} has a node at x = {:g}", file.file, node[0]),
                      "x is the radius: mesh only the half to the right of the y axis");
    }
    node[0] = node[0] < rounding ? 0 : node[0];
  }
}

/// Of the groups that have the first cell without a material, it names the largest that has only such cells: the
/// element sets of Abaqus also mark loads and supports.
[[noreturn]] void refuse_bare_cell(const mesh::MeshFile& file, std::span<const Entry* const> owners,
                                   const Entry& regions) {
  const auto cell = std::ranges::find(owners, nullptr) - owners.begin();
  std::pair<std::ptrdiff_t, std::string> best;
  for (const auto& [name, group] : file.groups) {
    const auto bare = std::ranges::count(group.cells, nullptr, [&](int other) { return owners[other]; });
    const std::ptrdiff_t rank = bare == std::ssize(group.cells) ? 1 + bare : 1;
    if (std::ranges::count(group.cells, cell) > 0 && rank > best.first) {
      best = {rank, name};
    }
  }
  if (best.first > 0) {
    regions.refuse(fmt::format("the group \"{}\" has no material", best.second), "give it one");
  }
  regions.refuse(
      fmt::format("element {} of {} is in no {}", file.label(file.cells[cell]), file.file, file.word_for_group()),
      "put every element into one, and save the mesh again");
}

Recipe<MeshSetup> read_mesh_setup(const Entry& experiment, const LoadingReading& loading,
                                  const std::vector<double>& box, MaterialReader& materials, Scope& scope) {
  std::map<std::string, std::string> material_of_region;
  std::map<std::string, Recipe<models::LawPointer>> recipes;
  const bool is_plane = read_analysis(experiment).idealisation == models::Idealisation::plane;
  std::set<std::string> grains;
  for (const Entry& item : experiment.items_of("no_hoop_stress")) {
    grains.insert(item.one_of(experiment.at("regions").keys()));
  }
  for (const Entry& region : experiment.at("regions").members()) {
    const bool is_grain = grains.contains(region.name());
    const std::string& material = material_of_region[region.name()] =
        (is_grain ? "grains of " : "all of ") + region.text();
    recipes[material] =
        materials.law(region, region.name(), is_grain ? MaterialReader::Role::grain : MaterialReader::Role::solid);
  }
  return [material_of_region, recipes, box, fields = materials.fields(), targets = loading.targets,
          thickness = is_plane ? scope.positive_number(experiment.at("thickness"))
                               : scope.number_or({}, 1)](std::span<const double> parameters) {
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

/// Where the crack will run is not known, so each region is judged by the median of its cells. Returns the smallest
/// such size among the regions that can fail, or else among all.
double check_cell_sizes(const mesh::Mesh& mesh, const MeshSetup& nominal, Scope& scope) {
  std::pair<bool, double> finest{true, HUGE_VAL};
  for (const mesh::CellGroup& region : mesh.regions) {
    if (mesh::is_interface(region.type)) {
      continue;
    }
    std::vector<double> sizes(region.size());
    for (int cell = 0; cell < region.size(); ++cell) {
      sizes[cell] = fem::cell_size(mesh, region, cell);
    }
    const double size = median_of(sizes);
    refuse_steep_softening(scope, region.name, scope.number_or(std::nullopt, size), "a finer mesh");
    finest = std::min(finest, {!nominal.laws.at(region.name)->resistance(), size});
  }
  return finest.second;
}

/// The modulus is that of the one material that softens, if there is just one.
Recipe<BeamSize> read_beam_size(const Entry& table, const Recipe<MeshSetup>& recipe, const std::vector<double>& box) {
  table.allow({"depth", "span", "notch"});
  const BeamSize given{table.at("depth").positive_number(), table.at("span").positive_number(),
                       table.find("notch") ? table.at("notch").number() : 0};
  if (given.notch < 0 || given.notch >= given.depth) {
    table.at("notch").refuse("the notch does not end within the beam", "keep it from 0 to below the depth");
  }
  return [given, recipe, box](std::span<const double> parameters) {
    const MeshSetup setup = recipe(parameters);
    BeamSize beam = given;
    beam.thickness = box.size() == 3 ? box[2] : setup.thickness;
    std::vector<double> moduli;
    for (const auto& [region, law] : setup.laws) {
      if (law->history_size() > 0) {
        moduli.push_back(plane_modulus(*law));
      }
    }
    if (!moduli.empty() && std::ranges::min(moduli) == std::ranges::max(moduli)) {
      beam.modulus = moduli[0];
    }
    return beam;
  };
}

}  // namespace

mesh::Mesh mesh_of_regions(const mesh::MeshFile& file, const Entry& regions) {
  mesh::Mesh mesh{.nodes = file.nodes};
  const std::vector<Entry> named = regions.members();
  std::vector<const Entry*> owners(file.cells.size());
  for (const Entry& region : named) {
    const std::vector<int>& cells = group_named(file, region.name(), region).cells;
    if (cells.empty()) {
      region.refuse(fmt::format("the group \"{}\" has no {}", region.name(),
                                file.dimension() == 2 ? "triangles or quadrilaterals" : "tetrahedra or hexahedra"),
                    file.dimension() == 2 ? "name a surface" : "name a volume");
    }
    std::map<mesh::CellType, std::vector<int>> nodes_by_type;
    for (const int cell : cells) {
      if (owners[cell] == nullptr) {
        owners[cell] = &region;
        std::ranges::copy(file.cells[cell].nodes, std::back_inserter(nodes_by_type[file.cells[cell].type]));
      } else if (owners[cell]->text() != region.text()) {
        region.refuse(fmt::format("element {} is also in \"{}\", which has another material",
                                  file.label(file.cells[cell]), owners[cell]->name()),
                      "name groups that do not overlap");
      }
    }
    for (auto& [type, nodes] : nodes_by_type) {
      mesh.regions.push_back({region.name(), type, std::move(nodes)});
    }
  }
  if (std::ranges::count(owners, nullptr) > 0) {
    refuse_bare_cell(file, owners, regions);
  }
  return mesh;
}

models::FieldPlan plan_around(const mesh::MeshFile& file) {
  models::FieldPlan plan;
  for (int axis = 0; axis < file.dimension(); ++axis) {
    const auto [low, high] =
        std::ranges::minmax(file.nodes, {}, [axis](const mesh::Point& node) { return node[axis]; });
    plan.origin[axis] = low[axis];
    plan.box.push_back(high[axis] - low[axis]);
  }
  return plan;
}

mesh::MeshFile read_mesh_file(const Entry& table, Scope& scope, std::string& digest,
                              std::vector<std::string> more_keys) {
  more_keys.insert(more_keys.begin(), {"file", "scale"});
  table.allow(more_keys);
  const Entry name = table.at("file");
  digest.clear();
  const auto read = [&](const std::filesystem::path& path, const Location& named_at) {
    std::string content = read_input_file(path, named_at);
    scope.files().push_back(path);
    digest += (digest.empty() ? "" : " ") + digest_of(content);
    return content;
  };
  const std::string content = read(name.path(), name.where());
  const std::string path = name.path().string();
  mesh::MeshFile file =
      mesh::is_inp(content, path) ? mesh::parse_inp(content, path, read) : mesh::parse_msh(content, path);
  mesh::prepare_cells(file);
  scope.notices().insert(scope.notices().end(), file.notices.begin(), file.notices.end());
  if (const auto scale = table.find("scale")) {
    const double factor = scale->positive_number();
    for (mesh::Point& node : file.nodes) {
      node = mesh::scaled(factor, node);
    }
  }
  return file;
}

ModelReading read_mesh_model(const Entry& experiment, const Entry& document, Scope& scope) {
  const AnalysisReading analysis = read_analysis(experiment);
  std::vector<std::string> keys{"model",   "analysis", "mesh",   "regions", "supports", "load", "gauges",
                                "loading", "beam",     "curves", "fields",  "weight",   "role", "finer_mesh"};
  if (analysis.idealisation != models::Idealisation::three_d) {
    keys.emplace_back(analysis.idealisation == models::Idealisation::plane ? "thickness" : "no_hoop_stress");
  }
  experiment.allow(keys);
  std::string digest;
  mesh::MeshFile file = read_mesh_file(experiment.at(scope.mesh_key()), scope, digest);
  fit_to_analysis(file, analysis.idealisation, experiment.at("analysis"));
  models::TestRig rig{.problem = {.mesh = mesh_of_regions(file, experiment.at("regions")),
                                  .is_axisymmetric = analysis.idealisation == models::Idealisation::axisymmetric},
                      .fields = plan_around(file),
                      .accuracy = scope.variables().accuracy,
                      .solver = scope.variables().solver,
                      .writes_trace = scope.variables().writes_trace};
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
    reach = narrowed(reach, probe.targets);
  });
  note_fe_settings(experiment, scope);
  scope.settings()["mesh.file"] = digest;
  if (std::ranges::count(rig.problem.mesh.regions, mesh::CellType::tetrahedron10, &mesh::CellGroup::type) > 0) {
    note_quadratic_tetrahedra(scope);
  }

  const BodySize size{3 * static_cast<double>(file.nodes.size()), mesh::has_middle_nodes(file.cells[0].type),
                      rig.solver};
  const auto beam = experiment.find("beam");
  ModelReading reading{
      .description = fmt::format("mesh {} of {} elements within {:.4g} mm, {}",
                                 std::filesystem::path(file.file).filename().string(), file.cells.size(),
                                 fmt::join(rig.fields.box, " x "), analysis.in_words),
      .reach = {{loading.control, reach}},
      .default_x = loading.control,
      .default_y = "force",
      .loads_upwards = true,
      .is_guided = !loading.guide.empty(),
      .beam = beam ? read_beam_size(*beam, setup, rig.fields.box) : nullptr,
      .size = file.dimension() == 3 ? std::optional(size) : std::nullopt,
      .plane_unknowns = file.dimension() == 3 ? 0 : 2 * static_cast<double>(file.nodes.size()),
      .fineness = static_cast<double>(file.nodes.size()),
      .warnings = field_warnings.all()};
  const MeshSetup nominal = setup(nominal_values(scope.variables().parameters));
  reading.element_size = scope.number_or(std::nullopt, check_cell_sizes(rig.problem.mesh, nominal, scope));
  reading.scale =
      scale_of_box(rig.fields.box, analysis.idealisation, nominal.thickness, experiment.at(scope.mesh_key()).where());
  reading.scale->set_loading(experiment.at("loading"), loading.control, nominal.targets);
  std::vector<std::string> channels = rig.gauge_names;
  channels.emplace_back("force");
  rig.surfaces = read_filmed_surfaces(experiment, {rig.problem.mesh, analysis.idealisation, channels, rig.control},
                                      scope, reading);
  reading.model =
      std::make_shared<models::MeshModel>(std::move(rig), setup, nominal_values(scope.variables().parameters));
  return reading;
}

}  // namespace mesofit::study
