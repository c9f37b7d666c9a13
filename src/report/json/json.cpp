#include <cmath>

#include "core/channels.hpp"
#include "report/figures/sample_statistics.hpp"
#include "report/json/parts.hpp"
#include "report/report.hpp"
#include "report/run.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::report {
namespace {

void set_if_known(Json& object, const char* key, const std::optional<double>& value) {
  if (value) {
    object[key] = *value;
  }
}

Json spread_json(const Spread& spread) {
  return {{"min", spread.min}, {"median", spread.median}, {"mean", spread.mean}, {"max", spread.max}};
}

Json chain_json(const analysis::Estimate& posterior, const analysis::ChainDiagnostics& chain) {
  return {{"estimate", posterior.estimate},         {"std", posterior.std},
          {"interval", posterior.interval},         {"r_hat", chain.r_hat},
          {"effective_size", chain.effective_size}, {"disagrees", chain.disagrees},
          {"two_peaked", chain.two_peaked}};
}

Json rounds_json(const analysis::IdentificationSummary& result) {
  Json list = Json::array();
  for (const analysis::Round& round : result.rounds) {
    list.push_back({{"samples", round.samples}});
    for (std::size_t i = 0; i < round.intervals.size(); ++i) {
      list.back()["intervals"][result.parameters[i].name] = round.intervals[i];
    }
  }
  return list;
}

Json parameter_json(const analysis::ParameterResult& parameter) {
  Json object = Json::object();
  if (parameter.posterior) {
    const analysis::Estimate& posterior = *parameter.posterior;
    object = {{"estimate", posterior.estimate},
              {"std", posterior.std},
              {"interval", posterior.interval},
              {"best_fit", posterior.best_fit},
              {"identifiable", word_for(posterior.identifiable)},
              {"coverage", posterior.validation.coverage},
              {"validation_rms", posterior.validation.rms_error},
              {"validation_samples", posterior.validation.truth.size()},
              {"relative_width", posterior.relative_width},
              {"relevance", posterior.relevance}};
    if (posterior.chain) {
      object["chain"] = chain_json(posterior, *posterior.chain);
      object["instant"] = {{"estimate", posterior.chain->instant_estimate},
                           {"interval", posterior.chain->instant_interval}};
    }
    if (posterior.interval_if_exact) {
      object["interval_if_exact"] = *posterior.interval_if_exact;
    }
    if (posterior.scatter) {
      object["scatter"] = {{"std", posterior.scatter->std}, {"interval", posterior.scatter->interval}};
    }
  }
  set_if_known(object, "value", parameter.value);
  if (!parameter.unit.empty()) {
    object["unit"] = parameter.unit;
  }
  object["prior"] = {
      {"min", parameter.min}, {"max", parameter.max}, {"scale", parameter.logarithmic ? "log" : "linear"}};
  if (parameter.shape) {
    object["prior"]["distribution"] = stochastic::family_names()[static_cast<int>(parameter.shape->family())];
    object["prior"]["description"] = parameter.shape->description();
  }
  return object;
}

Json derived_json(const analysis::DerivedResult& derived) {
  Json object = Json::object();
  if (const auto& posterior = derived.posterior) {
    object = {{"estimate", posterior->estimate},
              {"std", posterior->std},
              {"interval", posterior->interval},
              {"best_fit", posterior->best_fit}};
  }
  set_if_known(object, "value", derived.value);
  if (!derived.unit.empty()) {
    object["unit"] = derived.unit;
  }
  return object;
}

Json comparison_json(const analysis::CurveResult& comparison) {
  Json object = {{"x", comparison.x},
                 {"y", comparison.y},
                 {"x_unit", channel_unit(comparison.x)},
                 {"y_unit", channel_unit(comparison.y)},
                 {"files", Json::array()},
                 {"at", comparison.at}};
  for (const analysis::MeasuredSeries& series : comparison.measured) {
    object["files"].push_back(series.file);
    if (series.raw) {
      object["corrections"][series.file] = series.corrections;
    }
  }
  if (comparison.along_length) {
    object["along"] = "length";
  }
  if (comparison.has_loops) {
    object["loops"] = "compare";
  }
  if (!comparison.data.empty()) {
    object["data"] = comparison.data;
  }
  if (!comparison.noise.empty()) {
    object["noise"] = comparison.noise;
    object["specimens"] = comparison.specimens;
  }
  if (const auto& fit = comparison.fit) {
    object["fit"] = {{"mean", fit->mean}, {"low", fit->low}, {"high", fit->high}};
    if (!fit->network.empty()) {
      object["fit"]["network"] = fit->network;
    }
  }
  set_if_known(object, "rms_error", comparison.rms_error);
  set_if_known(object, "model_inside_band", comparison.inside_band);
  return object;
}

Json outcome_json(const analysis::Summary& result, const Outcome& outcome) {
  Json object = spread_json(spread_of(outcome.values));
  object["correlation"] = Json::object();
  for (std::size_t index = 0; const double correlation : correlations_of(result, outcome)) {
    object["correlation"][result.parameters[index++].name] = correlation;
  }
  return object;
}

Json experiment_json(const analysis::ExperimentResult& experiment) {
  Json object = Json::object();
  set_if_known(object, "peak", experiment.peak);
  set_if_known(object, "work", experiment.work);
  set_if_known(object, "rms_error", experiment.rms_error);
  for (const auto& [name, value] : experiment.facts) {
    object.emplace(name, is_count(name, value) ? Json(std::llround(value)) : Json(value));
  }
  set_if_known(object, "element_size", experiment.element_size);
  object["description"] = experiment.description;
  for (const MeasuredQuantity& figure : experiment.measured.quantities) {
    object["measured"][figure.name] = {{"values", figure.values},
                                       {"mean", figure.mean()},
                                       {"cov", number_json(figure.coefficient_of_variation())},
                                       {"unit", figure.unit}};
  }
  for (const CrackPath& crack :
       experiment.picture ? std::span(experiment.picture->cracks) : std::span<const CrackPath>()) {
    object["cracks"].push_back({{"notch", crack.is_notch}, {"points", crack.points}});
  }
  object["curves"] = Json::array();
  for (const analysis::CurveResult& comparison : experiment.comparisons) {
    object["curves"].push_back(comparison_json(comparison));
  }
  return object;
}

Json simulations_json(const analysis::Summary& result, const Run& run) {
  const analysis::Cost& cost = result.cost;
  Json object = {{"run", cost.run},
                 {"reused", cost.reused},
                 {"failed", cost.failed},
                 {"seconds", run.seconds},
                 {"checks", cost.checks},
                 {"predictions", cost.predictions},
                 {"training_seconds", cost.training_seconds},
                 {"simulation_seconds", cost.simulation_seconds},
                 {"teams", run.teams},
                 {"ranks_per_simulation", run.ranks_per_team},
                 {"failures", Json::array()}};
  for (const FailureGroup& group : failure_groups(result)) {
    object["failures"].push_back(
        {{"reason", group.reason}, {"count", group.count}, {"first_sample", group.first_sample}});
  }
  if (!run.timings.empty()) {
    object["busy"] = run.busy_share();
  }
  if (!run.rerun.empty()) {
    object["rerun"] = run.rerun;
  }
  if (!result.samples.empty()) {
    object["sample_seconds"] = spread_json(sample_seconds(result));
  }
  return object;
}

}  // namespace

Json number_json(const std::optional<double>& value) {
  return value ? Json(*value) : Json();
}

Json warnings_json(const std::vector<Warning>& warnings) {
  Json list = Json::array();
  for (const Warning& warning : warnings) {
    list.push_back({{"code", warning.code}, {"message", warning.message}});
  }
  return list;
}

std::string json_text(const Json& root) {
  return root.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

void add_design_keys(Json& root, const analysis::Summary& result) {
  for (std::size_t index = 0; index < result.experiments.size(); ++index) {
    for (const Outcome& outcome : outcomes_of(result, index)) {
      root["experiments"][result.experiments[index].name]["design"][std::string(outcome.name)] =
          outcome_json(result, outcome);
    }
  }
}

void add_identification_keys(Json& root, const analysis::IdentificationSummary& result) {
  const analysis::Plausibility& test = result.plausibility;
  root["rounds"] = rounds_json(result);
  root["chain"] = {{"converged", result.chain_converged}, {"on", result.is_on_model ? "model" : "network"}};
  root["plausibility"] = {
      {"distance", test.distance}, {"typical_distance", test.typical_distance}, {"limit", test.limit}};
}

std::string Report::as_json(const Run& run) const {
  const analysis::Summary& result = *summary_;
  Json root = {{"format", result_format}, {"command", run.command}, {"parameters", Json::object()}};
  for (const analysis::ParameterResult& parameter : result.parameters) {
    root["parameters"][parameter.name] = parameter_json(parameter);
  }
  for (const analysis::DerivedResult& derived : result.derived) {
    root["derived"][derived.name] = derived_json(derived);
  }
  if (!result.correlation.empty()) {
    root["correlation"] = result.correlation;
  }
  root["experiments"] = Json::object();
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    root["experiments"][experiment.name] = experiment_json(experiment);
  }
  add_keys_(root, run);
  add_error_keys(root, result);
  add_prediction_keys(root, result);
  add_fields_keys(root, result);
  add_size_effect_keys(root, result);
  root["simulations"] = simulations_json(result, run);
  root["warnings"] = warnings_json(run.warnings);
  root["notices"] = run.notices;
  root["study"] = run.study;
  root["seed"] = run.seed;
  root["version"] = MESOFIT_VERSION;
  return json_text(root);
}

}  // namespace mesofit::report
