#include "report/json/parts.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::report {
namespace {

Json sizes_json(const std::vector<analysis::ErrorSize>& sizes) {
  Json list = Json::array();
  for (const auto& [size, probability] : sizes) {
    list.push_back({{"size", size}, {"probability", probability}});
  }
  return list;
}

Json by_parameter(const analysis::Summary& result, const std::vector<double>& numbers) {
  Json object = Json::object();
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    object[result.parameters[i].name] = numbers[i];
  }
  return object;
}

Json errors_json(const analysis::Summary& result, const analysis::ErrorSummary& errors) {
  Json setting = "auto";
  if (errors.model_error) {
    setting = *errors.model_error == 0 ? Json("none") : Json(*errors.model_error);
  }
  return {{"model_error", setting},
          {"noise", {{"size", errors.noise}, {"factor", errors.noise_factor}}},
          {"along_curves",
           {{"size", errors.of_curves},
            {"probability", errors.chance_along_curves},
            {"length", errors.length},
            {"sizes", sizes_json(errors.along_curves)}}},
          {"specimens",
           {{"size", errors.of_specimens},
            {"parameters", by_parameter(result, errors.specimen_scatter)},
            {"along_curve", errors.own_along_curve}}},
          {"between_tests",
           {{"size", errors.of_tests},
            {"of_peak", analysis::typical_size(errors.between_tests)},
            {"learned", errors.has_several_tests},
            {"sizes", sizes_json(errors.between_tests)},
            {"factors", by_parameter(result, errors.spread_of_new_test)}}},
          {"network", {{"size", errors.of_network}}}};
}

Json predicted_json(const analysis::PredictedNumber& number) {
  Json object = {{"median", number.median}, {"interval", number.interval}};
  if (!number.measured.empty()) {
    object["measured"] = number.measured_mean();
    object["inside"] = number.holds(number.measured_mean());
    object["specimens"] = number.measured;
  }
  const auto& [parameters, between_tests, specimens, along_curve, noise] = number.sources;
  object["sources"] = {{"parameters", parameters},
                       {"between_tests", between_tests},
                       {"specimens", specimens},
                       {"along_curve", along_curve},
                       {"noise", noise}};
  return object;
}

Json prediction_json(const analysis::Prediction& prediction) {
  Json object = {{"peak", predicted_json(prediction.peak)}, {"curves", Json::array()}};
  for (const auto& [compared, band, whole, data_inside] : prediction.curves) {
    const auto& [at, low, median, high] = band;
    object["curves"].push_back(
        {{"x", compared.x}, {"y", compared.y}, {"at", at}, {"low", low}, {"median", median}, {"high", high}});
    if (data_inside) {
      object["curves"].back()["data"] = compared.data;
      object["curves"].back()["data_inside_band"] = *data_inside;
    }
  }
  for (const analysis::PredictedNumber& value : prediction.values) {
    object["values"].push_back({{"of", value.name}});
    object["values"].back().update(predicted_json(value));
  }
  object["cross_validated"] = prediction.is_cross_validated;
  object["simulations"] = prediction.simulations;
  return object;
}

}  // namespace

void add_error_keys(Json& root, const analysis::Summary& result) {
  for (const auto& [text, measured, std, fitted] : result.values) {
    root["values"].push_back({{"of", text}, {"measured", measured}, {"std", std}, {"fit", fitted}});
  }
  if (result.errors) {
    root["errors"] = errors_json(result, *result.errors);
    root["best_fit_is"] = result.best_fit_is_weighted ? "weighted optimum" : "mode";
  }
  if (result.evidence) {
    root["log_evidence"] = result.evidence->of_data;
    root["cross_validation"] = result.evidence->cross_validation;
  }
}

void add_prediction_keys(Json& root, const analysis::Summary& result) {
  for (const analysis::Prediction& prediction : result.predictions) {
    root["predictions"][prediction.name] = prediction_json(prediction);
  }
}

void add_batch_keys(Json& root, const analysis::SpecimensSummary& result) {
  const std::vector<NamedQuantity> quantities = quantities_of(result);
  for (const analysis::SpecimenResult& specimen : result.specimens) {
    Json object = {{"file", specimen.file}, {"warnings", warnings_of(specimen, result)}};
    for (std::size_t i = 0; const analysis::Estimate& own : specimen.estimates) {
      object["quantities"][quantities[i++].name] = {
          {"estimate", own.estimate}, {"std", own.std}, {"interval", own.interval}};
    }
    if (specimen.error.empty()) {
      object["rms_error"] = specimen.rms_error;
    }
    root["specimens"].push_back(object);
  }
  for (std::size_t i = 0; const stochastic::SampleSummary& own : result.batch) {
    root["batch"][quantities[i++].name] = {{"specimens", own.count},
                                           {"mean", own.mean.value},
                                           {"mean_interval", own.mean.limits},
                                           {"std", own.std.value},
                                           {"characteristic", own.characteristic.value},
                                           {"characteristic_interval", own.characteristic.limits}};
  }
}

void add_ranking_keys(Json& root, const analysis::RankingSummary& result) {
  for (const analysis::Rival& rival : result.ranking) {
    const analysis::Evidence& evidence = rival.summary.evidence.value();
    root["ranking"].push_back({{"study", rival.study},
                               {"log_evidence", evidence.of_data},
                               {"probability", rival.probability},
                               {"cross_validation", evidence.cross_validation},
                               {"rms_error", number_json(rms_error_of_all(rival.summary))},
                               {"parameters", rival.summary.parameters.size()},
                               {"outside_model", rival.summary.findings.data_lie_outside_model()},
                               {"folder", rival.folder}});
  }
  root["verdict"] = ranking_in_words(result);
  root["preferred"] =
      result.outcome == analysis::RankingSummary::Outcome::preferred ? Json(result.ranking[0].study) : Json();
}

}  // namespace mesofit::report
