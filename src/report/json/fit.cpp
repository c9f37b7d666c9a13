#include "report/json/parts.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::report {
namespace {

Json size_effect_json(const analysis::SizeEffectSeries& series) {
  Json object = {{"peak", series.peaks},
                 {"stress", series.stresses},
                 {"slope", series.law.slope},
                 {"intercept", series.law.intercept}};
  for (const auto& [key, value] : {std::pair("D0", series.law.size), std::pair("Bft", series.law.strength),
                                   std::pair("Gf", series.law.fracture_energy)}) {
    object[key] = number_json(value);
  }
  return object;
}

}  // namespace

void add_fit_keys(Json& root, const analysis::FitSummary& result) {
  const analysis::FitSearch& fit = result.search;
  const analysis::FitErrors& errors = result.linearised;
  for (std::size_t i = 0; i < result.parameters.size(); ++i) {
    Json& parameter = root["parameters"][result.parameters[i].name];
    for (const char* key : {"coverage", "validation_rms", "validation_samples", "relevance"}) {
      parameter.erase(key);
    }
    parameter["at_bound"] = nullptr;
    if (errors.at_bound[i]) {
      parameter["at_bound"] = errors.at_bound[i] == analysis::Side::lower ? "min" : "max";
    }
    if (!errors.mesh_shifts.empty()) {
      parameter["mesh_shift"] = errors.mesh_shifts[i];
    }
    parameter["has_effect"] = static_cast<bool>(errors.has_effect[i]);
  }
  root["covariance"] = errors.covariance;
  root["fit"] = {{"converged", fit.converged},
                 {"budget", fit.budget},
                 {"stored_samples", fit.stored_samples},
                 {"started_from_network", fit.started_from_network},
                 {"correlated_points", errors.correlation_length},
                 {"trade_offs", Json::array()},
                 {"history", {{"sets", fit.history.x}, {"misfit", fit.history.y}}}};
  if (!fit.searches_globally) {
    root["fit"]["iterations"] = fit.iterations;
  }
  for (const analysis::FitStage& stage : fit.stages) {
    Json values = Json::object();
    for (const int parameter : stage.parameters) {
      values[result.parameters[parameter].name] = stage.values[parameter];
    }
    root["fit"]["stages"].push_back({{"parameters", values},
                                     {"experiments", names_of(result.experiments, stage.experiments)},
                                     {"sets", stage.sets},
                                     {"misfit", stage.misfit}});
  }
  for (const analysis::Combination& combination : errors.combinations) {
    root["fit"]["trade_offs"].push_back({{"parameters", names_of(result.parameters, combination.parameters)},
                                         {"changes", combination.changes},
                                         {"widening", combination.widening}});
  }
}

void add_size_effect_keys(Json& root, const analysis::Summary& result) {
  if (const auto& effect = result.size_effect) {
    root["size_effect"] = {{"experiments", names_of(result.experiments, effect->experiments)},
                           {"depth", effect->depths},
                           {"model", size_effect_json(effect->model)}};
    if (effect->data) {
      root["size_effect"]["data"] = size_effect_json(*effect->data);
    }
  }
}

}  // namespace mesofit::report
