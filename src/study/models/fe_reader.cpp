#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mesh/mesher_3d.hpp"
#include "models/fe_model.hpp"
#include "models/specimen_mesh.hpp"
#include "models/specimen_rig.hpp"
#include "study/checks/specimen_checks.hpp"
#include "study/checks/survey.hpp"
#include "study/data/filmed_surfaces.hpp"
#include "study/models/fe_parts.hpp"
#include "study/models/imperfection.hpp"
#include "study/models/materials.hpp"
#include "study/models/model_reader.hpp"
#include "study/models/softening.hpp"
#include "study/models/specimens.hpp"
#include "study/settings/parameters.hpp"
#include "study/toml/advised_number.hpp"

namespace mesofit::study {
namespace {

using models::FeSetup;

/// `fit` needs curves that are smooth in the parameters, so it gets the smallest size that they can ask for.
Recipe<double> read_element_size(const Entry& entry, Scope& scope, ModelReading& reading) {
  Recipe<double> size = scope.positive_number(entry);
  Interval sizes{HUGE_VAL, 0};
  try_over_prior(scope.variables().parameters, [&](std::span<const double> values) {
    sizes = {std::min(sizes.low, size(values)), std::max(sizes.high, size(values))};
  });
  reading.mesh_varies = sizes.low < sizes.high;
  if (!reading.mesh_varies || !scope.variables().holds_meshes) {
    return size;
  }
  scope.settings()["mesh.size.held"] = fmt::format("{}", sizes.low);
  reading.notices.push_back(
      fmt::format("{}: the mesh must not change during a fit, so its size is held at {:.3g} mm, the "
                  "smallest that the parameters allow.",
                  entry.where().text(), sizes.low));
  return scope.number_or(std::nullopt, sizes.low);
}

const mesostructure::Mix* random_mix_of(const FeSetup& setup) {
  return setup.aggregates ? std::get_if<mesostructure::Mix>(&setup.aggregates->source) : nullptr;
}

double unknowns_3d(const FeSetup& setup) {
  return mesh::expected_unknowns(setup.specimen.geometry, setup.specimen.thickness, random_mix_of(setup),
                                 models::mesh_options_of(setup));
}

void refuse_absurd_mesh(const FeSetup& setup, const Location& size_place) {
  const mesostructure::Rectangle mould = mesh::box_of(setup.specimen.geometry);
  if (const double longest = std::max(mould.width(), mould.height()); setup.element_size > 10 * longest) {
    throw InputError(
        size_place,
        fmt::format("elements of {:g} mm are far larger than the specimen of {:g} mm", setup.element_size, longest),
        "give all lengths in mm");
  }
  const bool is_3d = setup.idealisation == models::Idealisation::three_d;
  const double count = is_3d ? unknowns_3d(setup)
                             : mesh::expected_triangles(setup.specimen.geometry, setup.aggregates.has_value(),
                                                        {.size = setup.element_size});
  if (const double limit = is_3d ? mesh::most_unknowns_3d : mesh::most_triangles; count > limit) {
    throw InputError(size_place,
                     fmt::format("this makes about {:.2g} {}, and the limit is {:.2g}", count,
                                 is_3d ? "unknowns" : "triangles", limit),
                     is_3d && setup.aggregates
                         ? "use larger elements, or leave out the finest grains; lengths are in mm"
                         : "use larger elements; lengths are in mm");
  }
}

Recipe<FeSetup> read_setup(const Entry& experiment, const Material& material, MaterialReader& materials, Scope& scope,
                           ModelReading& reading) {
  const auto window = experiment.find("window");
  if (window) {
    window->allow({"width", "outside"});
  }
  const Entry mesh = experiment.at(scope.mesh_key());
  mesh.allow({"size", "order", "file"});

  const models::Idealisation idealisation = read_analysis(experiment).idealisation;
  const Recipe<specimens::Specimen> specimen = read_specimen(experiment.at("specimen"), window, idealisation, scope);
  const Recipe<models::LawPointer> outside = window ? materials.law(window->at("outside"), "outside") : nullptr;

  const specimens::Specimen shape = specimen(nominal_values(scope.variables().parameters));

  return [material, accuracy = scope.variables().accuracy, solver = scope.variables().solver,
          writes_trace = scope.variables().writes_trace, is_quadratic = mesh.find_integer("order", 1, 2) != 1, specimen,
          idealisation, outside, fields = materials.fields(), size = read_element_size(mesh.at("size"), scope, reading),
          size_place = mesh.at("size").where(), imperfection = Imperfection(experiment, scope),
          loading = read_loading(experiment.at("loading"), models::controls_of(shape), scope)](
             std::span<const double> parameters) {
    FeSetup setup{specimen(parameters), idealisation};
    setup.element_size = size(parameters);
    setup.matrix = material.matrix(parameters);
    setup.aggregates = material.aggregates ? std::optional(material.aggregates(parameters)) : std::nullopt;
    setup.outside = outside ? outside(parameters) : nullptr;
    setup.control = loading.control;
    setup.guide = loading.guide;
    setup.targets = loading.targets(parameters);
    setup.accuracy = accuracy;
    setup.solver = solver;
    setup.writes_trace = writes_trace;
    setup.is_quadratic = is_quadratic;
    refuse_absurd_mesh(setup, size_place);
    setup.fields = fields_at(fields, parameters, models::field_plan_of(setup).box);
    imperfection.add_to(setup, parameters);
    return setup;
  };
}

std::vector<Warning> size_warnings(const FeSetup& setup, const Location& where) {
  const double largest = setup.matrix->largest_element();
  if (setup.element_size <= largest) {
    return {};
  }
  return {{"elements-too-large",
           fmt::format("{}: elements of {:.3g} mm are too large for the {}, so the work of fracture is not reliable. "
                       "Use {} mm or less.",
                       where.text(), setup.element_size, setup.matrix->averaging() ? "nonlocal radius" : "crack band",
                       text_of_upper_limit(largest, 3))}};
}

BeamSize beam_size_of(const FeSetup& setup) {
  const specimens::ThreePointBending& beam = setup.specimen.bending.value();
  return {beam.depth, beam.span, beam.notch, setup.specimen.thickness,
          setup.aggregates ? std::nullopt : std::optional(plane_modulus(*setup.matrix))};
}

ModelReading read_specimen_model(const Entry& experiment, const Entry& document, Scope& scope) {
  experiment.allow({"model", "analysis", "specimen", "material", "window", "mesh", "loading", "curves", "fields",
                    "finer_mesh", "weight", "role"});
  const AnalysisReading analysis = read_analysis(experiment);
  MaterialReader materials(document.find("materials"), analysis, scope);
  const Material material = materials.material(experiment.at("material"));
  ModelReading reading{.default_y = "force", .loads_upwards = true};
  const Recipe<FeSetup> as_written = read_setup(experiment, material, materials, scope, reading);
  const std::vector<double> values = nominal_values(scope.variables().parameters);
  const FeSetup nominal = as_written(values);

  reading.specimen = nominal.specimen;
  reading.element_size = [as_written](std::span<const double> own) { return as_written(own).element_size; };
  for (const char* region : {"matrix", "aggregate", "outside"}) {
    refuse_steep_softening(scope, region, reading.element_size, scope.mesh_key() + ".size");
  }

  Survey survey;
  FieldWarnings field_warnings;
  bool changes_shape = false;
  bool has_imperfection = false;
  try_over_prior(scope.variables().parameters, [&](std::span<const double> probe_values) {
    const FeSetup probe = as_written(probe_values);
    survey.add(probe);
    if (probe.idealisation == models::Idealisation::three_d &&
        (!reading.size || unknowns_3d(probe) > reading.size->unknowns)) {
      reading.size = {unknowns_3d(probe), probe.is_quadratic, probe.solver};
    }
    field_warnings.add(materials.fields(), probe.fields, probe.element_size);
    changes_shape = changes_shape || probe.specimen.geometry != nominal.specimen.geometry;
    has_imperfection = has_imperfection || probe.stronger_matrix;
  });
  reading.warnings = size_warnings(survey.coarsest(), experiment.at(scope.mesh_key()).at("size").where());
  std::ranges::copy(field_warnings.all(), std::back_inserter(reading.warnings));
  reading.scale = scale_of(nominal.specimen, experiment.at("specimen").where());
  reading.scale->set_loading(experiment.at("loading"), nominal.control, nominal.targets);
  check_specimen(nominal, experiment, experiment.at(scope.mesh_key()), reading);
  reading.mesh_varies = reading.mesh_varies || changes_shape;
  if (!reading.size) {
    reading.plane_unknowns = mesh::expected_plane_unknowns(nominal.specimen.geometry, random_mix_of(nominal),
                                                           models::mesh_options_of(nominal));
  }
  reading.fineness = (nominal.is_quadratic ? 2 : 1) / nominal.element_size;
  if (changes_shape && scope.variables().holds_meshes) {
    reading.warnings.push_back(
        {"mesh-varies-in-fit",
         fmt::format("{}: the shape depends on the parameters, so each simulation has another mesh. "
                     "The jumps that this causes may stop the fit early. Make the shape constant, or use identify.",
                     experiment.at("specimen").where().text())});
  }
  const Recipe<FeSetup> setup = settle_packing(as_written, survey.hardest_to_pack(), material.aggregate_notes, scope);
  note_fe_settings(experiment, scope);
  note_imperfection(has_imperfection, scope);
  if (nominal.idealisation == models::Idealisation::three_d && nominal.is_quadratic) {
    note_quadratic_tetrahedra(scope);
  }

  reading.description =
      fmt::format("{}{}{}, {}", nominal.aggregates ? "mesoscale " : "", nominal.specimen.description,
                  nominal.stronger_matrix ? ", with a weakest section at half its height" : "", analysis.in_words);
  reading.reach = survey.reach();
  const mesh::Mesh outline = outline_of(nominal);
  const FilmSet set{outline, nominal.idealisation, models::channels_of(nominal), nominal.control};
  reading.model =
      std::make_shared<models::FeModel>(setup, values, read_filmed_surfaces(experiment, set, scope, reading));
  reading.default_x = nominal.control;
  reading.is_guided = !nominal.guide.empty();
  if (nominal.specimen.bending) {
    reading.beam = [setup](std::span<const double> parameters) { return beam_size_of(setup(parameters)); };
  }
  return reading;
}

}  // namespace

ModelReading read_fe_model(const Entry& experiment, const Entry& document, Scope& scope) {
  if (const auto analysis = experiment.find("analysis"); analysis && analysis->text() == "uniaxial") {
    return read_bar_model(experiment, document, scope);
  }
  const auto mesh = experiment.find("mesh");
  const bool has_file = mesh && mesh->is_table() && mesh->find("file");
  const bool is_own = has_file || (experiment.find("regions") && !experiment.find("specimen"));
  return (is_own ? read_mesh_model : read_specimen_model)(experiment, document, scope);
}

}  // namespace mesofit::study
