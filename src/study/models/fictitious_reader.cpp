#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fictitious/half_mesh.hpp"
#include "models/fictitious_model.hpp"
#include "study/models/fe_parts.hpp"
#include "study/models/materials.hpp"
#include "study/models/specimens.hpp"
#include "study/models/xfem_places.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

using models::FictitiousSetup;

/// The specimen with the experiment's own notches and gauges, and without its materials and its loading.
Recipe<FictitiousSetup> read_symmetric_specimen(const Entry& experiment, Scope& scope) {
  const Entry specimen = experiment.at("specimen");
  return [shaped = read_specimen_with_sharp_notches(specimen, scope),
          add_places = read_notches_and_gauges(experiment, scope), where = specimen.where(),
          of_notches = experiment.nearest("notches").where()](std::span<const double> values) {
    FictitiousSetup setup{.specimen = shaped(values)};
    xfem::MeshedSpecimen own;
    for (const specimens::Gauge& gauge : setup.specimen.gauges) {
      own.gauge_names.push_back(gauge.channel);
      own.gauges.emplace_back();
    }
    add_places(values, own);
    std::vector<std::vector<mesh::Point>> notches;
    for (const std::vector<xfem::Vec>& notch : own.notches) {
      std::ranges::transform(notch, std::back_inserter(notches.emplace_back()), xfem::point_of);
    }

    const auto test = fictitious::symmetric_test_of(setup.specimen, notches);
    if (!test && fictitious::symmetric_test_of(setup.specimen)) {
      throw InputError(of_notches, "these notches do not lie on the plane of symmetry, or leave no ligament there",
                       R"(move them onto it, or use model = "xfem", whose cracks find their own way)");
    }
    if (!test) {
      throw InputError(where, "this specimen has no plane of symmetry that its load opens",
                       setup.specimen.is_compressed
                           ? R"(use model = "fe" for a test in compression)"
                           : R"(use model = "xfem", whose cracks find their own way, with a mesh and a penalty)");
    }
    setup.test = *test;
    setup.gauge_names = own.gauge_names;
    setup.test.gauges.resize(own.gauges.size());
    for (std::size_t index = 0; index < own.gauges.size(); ++index) {
      fictitious::Gauge gauge;
      for (const xfem::Sensor& sensor : own.gauges[index]) {
        gauge.push_back({xfem::point_of(sensor.at), xfem::point_of(sensor.at), sensor.axis, sensor.weight});
      }
      setup.test.gauges[index] = gauge.empty() ? setup.test.gauges[index] : gauge;
    }
    return setup;
  };
}

void check_own_gauges(const Entry& experiment, const FictitiousSetup& nominal) {
  constexpr int divisions = 16;
  for (const Entry& entry : experiment.members_of("gauges")) {
    const auto index = std::ranges::find(nominal.gauge_names, entry.name()) - nominal.gauge_names.begin();
    if (index == 0 || entry.name() == "force") {
      entry.refuse("this is the channel of a load", "give the gauge another name");
    }
    const fictitious::HalfMesh mesh(nominal.test, divisions);
    for (const fictitious::Sensor& sensor : nominal.test.gauges[index]) {
      if (!mesh.shares_at(sensor.from)) {
        entry.refuse(fmt::format("({:g}, {:g}) lies outside the specimen", sensor.from[0], sensor.from[1]),
                     "give a point on it, in mm");
      }
    }
  }
}

/// The path is always followed, so a `guide` changes nothing.
Recipe<std::vector<fictitious::Leg>> read_legs(const Entry& loading, std::vector<std::string> channels, Scope& scope) {
  channels.emplace_back("force");
  std::vector<std::pair<int, Recipe<std::vector<double>>>> stages;
  for (const Entry& entry : loading.items()) {
    const LoadingReading reading = read_loading(entry, channels, scope, stages.empty());
    stages.emplace_back(std::ranges::find(channels, reading.control) - channels.begin(), reading.targets);
  }
  return [stages](std::span<const double> values) {
    std::vector<fictitious::Leg> legs;
    for (const auto& [channel, targets] : stages) {
      for (const double target : targets(values)) {
        legs.push_back({channel, target});
      }
    }
    return legs;
  };
}

Recipe<models::LawPointer> read_elastic_solid(const Entry& name, MaterialReader& materials, Scope& scope) {
  const Material material = materials.material(name);
  if (material.aggregates || material.matrix(nominal_values(scope.variables().parameters))->history_size() > 0) {
    name.refuse("discrete cracks grow only in an elastic material without aggregates",
                R"(give it law = "elastic"; ft and Gf belong to the cracks' material)");
  }
  if (materials.fields().contains("matrix")) {
    name.refuse("a random field leaves the specimen without a plane of symmetry",
                R"(give the field to the crack's material, or use model = "xfem")");
  }
  return material.matrix;
}

/// The keys of `xfem` that this model has no use for are left alone, so that a study can switch between the two.
void note_unused_keys(const Entry& experiment, Scope& scope, std::vector<std::string>& notices) {
  const Entry cracks = experiment.at("cracks");
  cracks.allow({"material", "direction", "extension", "max_count", "spacing"});
  if (const auto mesh = experiment.find("mesh")) {
    notices.push_back(fmt::format("{}: this model chooses its own elements, and solver.accuracy makes them finer.",
                                  mesh->where().text()));
  }
  note_own_solver(experiment, scope, notices);
}

void survey_fictitious(const Entry& experiment, const Recipe<FictitiousSetup>& recipe, const MaterialReader& materials,
                       Scope& scope, ModelReading& reading) {
  const std::vector<double> values = nominal_values(scope.variables().parameters);
  const FictitiousSetup nominal = recipe(values);
  const int control = nominal.legs.back().channel;
  const bool ends_at_force = control == std::ssize(nominal.gauge_names);
  FieldWarnings field_warnings;
  Interval reach{-HUGE_VAL, HUGE_VAL};
  bool is_condensed_once = true;
  try_over_prior(scope.variables().parameters, [&](std::span<const double> own) {
    const FictitiousSetup probe = recipe(own);
    field_warnings.add(materials.fields(), probe.fields.by_region, probe.element_size());
    std::vector<double> targets;
    for (const fictitious::Leg& leg : probe.legs) {
      targets.push_back(leg.channel == control ? leg.target : 0);
    }
    reach = narrowed(reach, targets);
    is_condensed_once =
        is_condensed_once && probe.test == nominal.test && probe.solid->constants()[1] == nominal.solid->constants()[1];
    if (probe.element_size() > probe.snap_back_length()) {
      throw InputError(std::ranges::find(scope.laws(), "crack", &LawNote::region)->places.at("softening"),
                       fmt::format("the crack softens too steeply for this specimen, whose smallest elements of {:.3g} "
                                   "mm would snap back",
                                   probe.element_size()),
                       "make its steepest branch less steep, or check the units");
    }
  });
  reading.warnings = field_warnings.all();
  reading.default_x = nominal.gauge_names[ends_at_force ? 0 : control];
  reading.scale = scale_of(nominal.specimen, experiment.at("specimen").where());
  if (!ends_at_force) {
    reading.reach[reading.default_x] = reach;
    reading.scale->set_loading(experiment.at("loading"), reading.default_x, std::array{nominal.legs.back().target});
  }
  reading.specimen = nominal.specimen;
  reading.model = std::make_shared<models::FictitiousModel>(recipe, values, is_condensed_once);
}

}  // namespace

ModelReading read_fictitious_model(const Entry& experiment, const Entry& document, Scope& scope) {
  if (const auto file = experiment.nearest("mesh").find("file")) {
    file->refuse("a mesh from a file has no known plane of symmetry",
                 R"(describe the specimen by its shape, or use model = "xfem")");
  }
  experiment.allow({"model", "analysis", "specimen", "material", "mesh", "finer_mesh", "cracks", "notches", "gauges",
                    "loading", "curves", "weight", "role"});
  std::ignore = experiment.at("analysis").one_of({"plane-stress", "plane-strain"});
  const AnalysisReading analysis = read_analysis(experiment);
  const bool is_finer = scope.mesh_key() != "mesh";
  ModelReading reading{
      .default_y = "force", .loads_upwards = true, .is_guided = true, .fineness = is_finer ? 2.0 : 1.0};
  note_unused_keys(experiment, scope, reading.notices);

  const Recipe<FictitiousSetup> bare = read_symmetric_specimen(experiment, scope);
  const FictitiousSetup shape = bare(nominal_values(scope.variables().parameters));
  check_own_gauges(experiment, shape);
  MaterialReader materials(document.find("materials"), analysis, scope);
  const Recipe<models::LawPointer> solid = read_elastic_solid(experiment.at("material"), materials, scope);
  const Recipe<models::LawPointer> crack =
      materials.law(experiment.at("cracks").at("material"), "crack", MaterialReader::Role::rigid_crack);
  // A quarter of the tolerances gives elements of half the size.
  const double accuracy = scope.variables().accuracy / (is_finer ? 4 : 1);
  const Recipe<FictitiousSetup> recipe =
      [bare, solid, crack, accuracy, fields = materials.fields(),
       legs = read_legs(experiment.at("loading"), shape.gauge_names, scope)](std::span<const double> values) {
        FictitiousSetup setup = bare(values);
        setup.legs = legs(values);
        setup.solid = solid(values);
        setup.crack = crack(values);
        setup.accuracy = accuracy;
        const mesostructure::Rectangle box = mesh::box_of(setup.specimen.geometry);
        setup.fields = {.box = {box.width(), box.height()}, .element_size = setup.element_size()};
        setup.fields.by_region = fields_at(fields, values, setup.fields.box);
        return setup;
      };
  survey_fictitious(experiment, recipe, materials, scope, reading);

  reading.description = fmt::format("{}, {}, with a fictitious crack", shape.specimen.description, analysis.in_words);
  reading.element_size = [recipe](std::span<const double> values) { return recipe(values).element_size(); };
  if (shape.specimen.bending) {
    reading.beam = [recipe](std::span<const double> values) {
      const FictitiousSetup setup = recipe(values);
      const specimens::ThreePointBending& beam = setup.specimen.bending.value();
      return BeamSize{beam.depth, beam.span, beam.notch, setup.specimen.thickness, plane_modulus(*setup.solid)};
    };
  }
  note_fe_settings(experiment, scope);
  scope.settings()["solver.accuracy"] = fmt::format("{}", accuracy);
  scope.settings()["solver.fictitious_revision"] = fmt::format("{}", models::FictitiousModel::revision);
  return reading;
}

}  // namespace mesofit::study
