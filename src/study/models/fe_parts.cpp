#include "study/models/fe_parts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "models/fe_model.hpp"
#include "models/test_rig.hpp"
#include "study/models/corrections.hpp"

namespace mesofit::study {
namespace {

Recipe<std::vector<double>> read_targets(const Entry& entry, bool is_first_stage, Scope& scope) {
  std::vector<Recipe<double>> recipes;
  for (const Entry& item : entry.items()) {
    recipes.push_back(scope.number(item));
  }
  return [recipes, is_first_stage, where = entry.where()](std::span<const double> parameters) {
    std::vector<double> targets;
    targets.reserve(recipes.size());
    for (const Recipe<double>& recipe : recipes) {
      targets.push_back(recipe(parameters));
    }
    if (is_first_stage && targets[0] <= 0) {
      throw InputError(where, fmt::format("the loading starts towards {:.6g}", targets[0]),
                       "keep it above 0: channels are positive in the direction of loading, in compression too");
    }
    return targets;
  };
}

/// The turns lie ever further apart, since most happens early.
Recipe<std::vector<double>> read_cycles(const Entry& loading, Scope& scope) {
  return
      [cycles = static_cast<int>(loading.at("cycles").integer(1, 1000)), end = scope.positive_number(loading.at("to")),
       back = scope.positive_number(loading.at("back"))](std::span<const double> parameters) {
        std::vector<double> targets;
        for (int cycle = 1; cycle <= cycles; ++cycle) {
          const double turn = end(parameters) * std::pow((cycle + 1.0) / (cycles + 2), 2);
          targets.insert(targets.end(), {turn, std::max(0.0, turn - back(parameters))});
        }
        targets.push_back(end(parameters));
        return targets;
      };
}

}  // namespace

Interval narrowed(const Interval& reach, std::span<const double> targets) {
  const auto [low, high] = std::ranges::minmax(targets);
  return reach.within({std::min(low, 0.0), high});
}

AnalysisReading read_analysis(const Entry& experiment) {
  using enum materials::Analysis;
  static const std::map<std::string, AnalysisReading> readings{
      {"plane-stress", {models::Idealisation::plane, plane_stress, "plane stress"}},
      {"plane-strain", {models::Idealisation::plane, plane_strain, "plane strain"}},
      {"uniaxial", {models::Idealisation::plane, plane_stress, "uniaxial"}},
      {"axisymmetric", {models::Idealisation::axisymmetric, three_d, "axisymmetric"}},
      {"3d", {models::Idealisation::three_d, three_d, "in three dimensions"}}};
  AnalysisReading reading =
      readings.at(experiment.at("analysis").one_of({"plane-stress", "plane-strain", "axisymmetric", "3d", "uniaxial"}));
  reading.is_in_elements = true;
  return reading;
}

void note_own_solver(const Entry& experiment, const Scope& scope, std::vector<std::string>& notices) {
  if (scope.variables().solver != fem::SolverKind::automatic) {
    notices.push_back(fmt::format("{}: this model chooses its linear solver itself, whatever solver.linear says.",
                                  experiment.where().text()));
  }
}

LoadingReading read_loading(const Entry& loading, const std::vector<std::string>& gauges, Scope& scope,
                            bool is_first_stage) {
  loading.allow({"channel", "to", "guide", "cycles", "back"});
  LoadingReading reading{.control = loading.at("channel").text(),
                         .targets = loading.find("cycles") || loading.find("back")
                                        ? read_cycles(loading, scope)
                                        : read_targets(loading.at("to"), is_first_stage, scope)};
  if (std::ranges::count(gauges, reading.control) == 0) {
    loading.at("channel").refuse(fmt::format("this specimen cannot be driven by \"{}\"", reading.control),
                                 fmt::format("use \"{}\"", fmt::join(gauges, "\" or \"")));
  }
  if (const auto& turns = scope.turns(); turns && turns->channel == reading.control) {
    scope.settings()["loading.turns"] = fmt::format("{}", fmt::join(turns->values, " "));
    reading.targets = [end = reading.targets, turns](std::span<const double> parameters) {
      std::vector<double> targets = turns->values;
      targets.push_back(end(parameters).back());
      return targets;
    };
  }
  if (const auto guide = loading.find("guide")) {
    std::vector<std::string> guides = gauges;
    std::erase(guides, reading.control);
    guides.emplace_back(models::dissipation_guide);
    reading.guide = guide->one_of(guides);
  }
  return reading;
}

void note_revision(Scope& scope) {
  scope.settings()["solver.revision"] = fmt::format("{}", models::FeModel::revision);
}

void note_fe_settings(const Entry& experiment, Scope& scope) {
  const std::vector<std::string> others{"curves", "fields", "beam", "weight", "role", "mesh", "finer_mesh"};
  if (const auto mesh = experiment.find(scope.mesh_key())) {
    mesh->flatten("mesh", scope.settings());
  }
  for (const Entry& member : experiment.members()) {
    if (std::ranges::count(others, member.name()) == 0) {
      member.flatten(member.name(), scope.settings());
    }
  }
  scope.settings()["solver.accuracy"] = fmt::format("{}", scope.variables().accuracy);
  note_revision(scope);
}

void note_quadratic_tetrahedra(Scope& scope) {
  const std::vector<double> values = nominal_values(scope.variables().parameters);
  for (const LawNote& note : scope.laws()) {
    if (const auto law = note.type->make(note.settings(values), note.analysis); law->is_secant() && !law->averaging()) {
      note_correction(scope, Correction::uneven_tetrahedra);
    }
  }
}

double plane_modulus(const materials::Law& law) {
  const std::vector<double> constants = law.constants();
  return law.analysis() == materials::Analysis::plane_strain ? constants[0] / (1 - constants[1] * constants[1])
                                                             : constants[0];
}

}  // namespace mesofit::study
