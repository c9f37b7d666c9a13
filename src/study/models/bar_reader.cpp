#include <fmt/format.h>

#include <algorithm>

#include "models/bar_model.hpp"
#include "study/models/fe_parts.hpp"
#include "study/models/materials.hpp"
#include "study/models/softening.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

constexpr double most_bar_elements = 10'000;

}  // namespace

ModelReading read_bar_model(const Entry& experiment, const Entry& document, Scope& scope) {
  experiment.allow(
      {"model", "analysis", "specimen", "material", "mesh", "finer_mesh", "loading", "curves", "weight", "role"});
  const Entry specimen = experiment.at("specimen");
  std::ignore = specimen.at("shape").one_of({"bar"});
  specimen.allow({"shape", "length", "area", "weak_length", "weakening"});
  const Entry mesh = experiment.at(scope.mesh_key());
  mesh.allow({"size"});
  MaterialReader materials(document.find("materials"), {models::Idealisation::plane, materials::Analysis::plane_stress},
                           scope);
  const Recipe<models::LawPointer> law = materials.law(experiment.at("material"), "matrix");
  const LoadingReading loading = read_loading(experiment.at("loading"), {"displacement", "strain"}, scope);
  const auto setup = [law, loading, fields = materials.fields(), accuracy = scope.variables().accuracy,
                      writes_trace = scope.variables().writes_trace, where = specimen.where(),
                      length = scope.positive_number(specimen.at("length")),
                      area = scope.positive_number(specimen.at("area")),
                      weak_length = scope.positive_number(specimen.at("weak_length")),
                      weakening = scope.number_or(specimen.find("weakening"), 0.03),
                      size = scope.positive_number(mesh.at("size")),
                      size_place = mesh.at("size").where()](std::span<const double> values) {
    models::BarSetup bar{length(values),
                         area(values),
                         weak_length(values),
                         weakening(values),
                         size(values),
                         law(values),
                         {.control = loading.control,
                          .targets = loading.targets(values),
                          .guide = loading.guide,
                          .accuracy = accuracy,
                          .writes_trace = writes_trace}};
    if (bar.weak_length > bar.length || bar.weakening < 0 || bar.weakening >= 1) {
      throw InputError(where, "the weak part is not within the bar",
                       "keep weak_length up to the length, and weakening from 0 to below 1");
    }
    if (bar.length > most_bar_elements * bar.element_size) {
      throw InputError(size_place, fmt::format("this makes over {} elements", most_bar_elements), "use longer ones");
    }
    bar.rig.fields.by_region = fields_at(fields, values, std::array{bar.length, std::sqrt(bar.area)});
    return bar;
  };
  Interval reach{-HUGE_VAL, HUGE_VAL};
  try_over_prior(scope.variables().parameters,
                 [&](std::span<const double> values) { reach = narrowed(reach, setup(values).rig.targets); });
  const models::BarSetup nominal = setup(nominal_values(scope.variables().parameters));
  const Recipe<double> element_size = [setup](std::span<const double> values) { return setup(values).element_size; };
  refuse_steep_softening(scope, "matrix", element_size, scope.mesh_key() + ".size");
  note_fe_settings(experiment, scope);
  note_own_solver(experiment, scope, scope.notices());
  TestScale scale{.where = specimen.where(),
                  .length = nominal.length,
                  .depth = std::sqrt(nominal.area),
                  .force = nominal.area,
                  .is_compression = false};
  scale.set_loading(experiment.at("loading"), loading.control, nominal.rig.targets);
  return {.model = std::make_shared<models::BarModel>(setup, models::are_drawn_anew(nominal.rig.fields.by_region)),
          .description = fmt::format("bar of {:g} mm in tension, on one rank", nominal.length),
          .reach = {{loading.control, reach}},
          .default_x = loading.control,
          .default_y = "force",
          .loads_upwards = true,
          .is_guided = !loading.guide.empty(),
          .fineness = 1 / nominal.element_size,
          .scale = scale,
          .element_size = element_size};
}

}  // namespace mesofit::study
