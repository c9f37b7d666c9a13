#include <fmt/format.h>

#include <algorithm>

#include "mesh/mesher.hpp"
#include "models/fe_model.hpp"
#include "models/test_rig.hpp"
#include "study/materials.hpp"
#include "study/model_reader.hpp"
#include "study/parameters.hpp"
#include "study/specimens.hpp"
#include "study/survey.hpp"

namespace mesofit::study {
namespace {

using models::FeSetup;

double read_accuracy(const Entry& document) {
  const auto solver = document.find("solver");
  const auto entry = solver ? solver->find("accuracy") : std::nullopt;
  if (entry && (entry->number() < 1e-3 || entry->number() > 100)) {
    entry->refuse(fmt::format("{} is out of range", entry->number()), "keep it from 0.001 to 100");
  }
  return entry ? entry->number() : 1;
}

Recipe<std::vector<double>> read_targets(const Entry& entry, Scope& scope) {
  std::vector<Recipe<double>> recipes;
  for (const Entry& item : entry.items()) {
    recipes.push_back(scope.number(item));
  }
  return [recipes, where = entry.where()](std::span<const double> parameters) {
    std::vector<double> targets;
    targets.reserve(recipes.size());
    for (const Recipe<double>& recipe : recipes) {
      targets.push_back(recipe(parameters));
    }
    if (targets[0] <= 0) {
      throw InputError(where, fmt::format("the loading starts towards {:.6g}", targets[0]),
                       "keep it above 0: channels are positive in the direction of loading, in compression too");
    }
    return targets;
  };
}

Recipe<FeSetup> read_setup(const Entry& experiment, const Material& material, MaterialReader& materials,
                           double accuracy, Scope& scope) {
  const auto window = experiment.find("window");
  if (window) {
    window->allow({"width", "outside"});
  }
  const Entry mesh = experiment.at("mesh");
  mesh.allow({"size"});
  const Entry loading = experiment.at("loading");
  loading.allow({"channel", "to"});

  const Recipe<FeSetup> specimen = read_specimen(experiment.at("specimen"), window, scope);
  const Recipe<models::LawPointer> outside = window ? materials.law(window->at("outside"), "outside") : nullptr;

  return [material, accuracy, specimen, outside, fields = materials.fields(),
          size = scope.positive_number(mesh.at("size")), control = loading.at("channel").text(),
          targets = read_targets(loading.at("to"), scope), size_place = mesh.at("size").where(),
          control_place = loading.at("channel").where()](std::span<const double> parameters) {
    FeSetup setup = specimen(parameters);
    setup.element_size = size(parameters);
    setup.matrix = material.matrix(parameters);
    setup.aggregates = material.aggregates ? std::optional(material.aggregates(parameters)) : std::nullopt;
    setup.outside = outside ? outside(parameters) : nullptr;
    setup.control = control;
    setup.targets = targets(parameters);
    setup.accuracy = accuracy;

    if (const auto controls = models::controls_of(setup.specimen); std::ranges::count(controls, control) == 0) {
      throw InputError(control_place, fmt::format("this specimen cannot be driven by \"{}\"", control),
                       fmt::format("use \"{}\"", fmt::join(controls, "\" or \"")));
    }
    const double triangles =
        mesh::expected_triangles(setup.specimen, setup.aggregates.has_value(), {.size = setup.element_size});
    if (triangles > mesh::most_triangles) {
      throw InputError(
          size_place,
          fmt::format("this makes about {:.2g} triangles, and the limit is {:.2g}", triangles, mesh::most_triangles),
          "use larger elements; lengths are in mm");
    }
    add_fields(fields, parameters, setup);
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
                       "Use {:.3g} mm or less.",
                       where.text(), setup.element_size, setup.matrix->averaging() ? "nonlocal radius" : "crack band",
                       largest)}};
}

}  // namespace

ModelReading read_fe_model(const Entry& experiment, const Entry& document, Scope& scope) {
  experiment.allow({"model", "analysis", "specimen", "material", "window", "mesh", "loading", "curves"});
  const bool plane_stress = experiment.at("analysis").one_of({"plane-stress", "plane-strain"}) == "plane-stress";
  MaterialReader materials(document.find("materials"),
                           plane_stress ? materials::Analysis::plane_stress : materials::Analysis::plane_strain, scope);
  const Material material = materials.material(experiment.at("material"));
  const double accuracy = read_accuracy(document);
  const Recipe<FeSetup> as_written = read_setup(experiment, material, materials, accuracy, scope);

  Survey survey;
  FieldWarnings field_warnings;
  try_over_prior(scope.variables().parameters, [&](std::span<const double> values) {
    const FeSetup probe = as_written(values);
    survey.add(probe);
    field_warnings.add(materials.fields(), probe);
  });
  std::vector<Warning> warnings = size_warnings(survey.coarsest(), experiment.at("mesh").at("size").where());
  std::ranges::copy(field_warnings.all(), std::back_inserter(warnings));
  const Recipe<FeSetup> setup = settle_packing(as_written, survey.hardest_to_pack(), material.aggregate_notes, scope);

  for (const Entry& member : experiment.members()) {
    if (member.name() != "curves") {
      member.flatten(member.name(), scope.settings());
    }
  }
  scope.settings()["solver.accuracy"] = fmt::format("{}", accuracy);
  scope.settings()["solver.revision"] = fmt::format("{}", models::FeModel::revision);

  const std::vector<double> values = nominal_values(scope.variables().parameters);
  const FeSetup nominal = setup(values);
  return {.model = std::make_shared<models::FeModel>(setup, values),
          .description = fmt::format("{}{}, plane {}", nominal.aggregates ? "mesoscale " : "",
                                     describe_specimen(nominal), plane_stress ? "stress" : "strain"),
          .reach = survey.reach(),
          .default_x = nominal.control,
          .default_y = "force",
          .warnings = warnings};
}

}  // namespace mesofit::study
