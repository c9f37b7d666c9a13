#include <fmt/format.h>

#include "report/json/parts.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::report {
namespace {

Json scattered_json(const analysis::Scattered& scattered) {
  const stochastic::SampleSummary& summary = scattered.summary;
  return {{"mean", summary.mean.value},
          {"mean_interval", summary.mean.limits},
          {"std", summary.std.value},
          {"std_interval", summary.std.limits},
          {"cov", summary.mean.value == 0 ? Json() : Json(summary.std.value / std::abs(summary.mean.value))},
          {"characteristic", summary.characteristic.value},
          {"characteristic_interval", summary.characteristic.limits},
          {"characteristic_from", summary.characteristic_from},
          {"min", summary.min},
          {"median", summary.median},
          {"max", summary.max},
          {"samples_needed", scattered.samples_needed},
          {"sufficient", scattered.suffices()}};
}

Json bands_json(const analysis::Bands& bands) {
  Json object = {{"x", bands.x}, {"mean", bands.mean}, {"std", bands.std}};
  for (std::size_t i = 0; i < analysis::band_percentages.size(); ++i) {
    object[fmt::format("q{:02}", analysis::band_percentages[i])] = bands.quantiles[i];
  }
  if (bands.data_inside) {
    object["data_inside_band"] = *bands.data_inside;
  }
  return object;
}

void add_group_json(Json& object, const analysis::ScatterGroup& group) {
  object["samples"] = group.peak.summary.count;
  object["peak"] = scattered_json(group.peak);
  object["work"] = scattered_json(group.work);
  for (const analysis::Bands& bands : group.curves) {
    object["curves"].push_back(bands_json(bands));
  }
}

}  // namespace

void add_scatter_keys(Json& root, const analysis::ScatterSummary& result) {
  root["scatter"] = {
      {"precision", result.precision}, {"sufficient", result.suffices}, {"samples_needed", result.samples_needed}};
  if (result.swept) {
    root["scatter"]["sweep"] = result.parameters[*result.swept].name;
  }
  if (!result.draws_file.empty()) {
    root["scatter"]["draws"] = result.draws_file;
  }

  for (std::size_t index = 0; index < result.scatter.size(); ++index) {
    Json& experiment = root["experiments"][result.experiments[index].name];
    for (const analysis::ScatterGroup& group : result.scatter[index].groups) {
      add_group_json(
          result.swept ? experiment["sweep"].emplace_back(Json{{"value", group.swept_value}}) : experiment["scatter"],
          group);
    }
    for (const analysis::CrackPattern& pattern : result.scatter[index].patterns) {
      experiment["crack_patterns"].push_back(
          {{"label", label_of(pattern, result)}, {"sample", pattern.sample}, {"peak", pattern.peak}});
    }
  }
}

}  // namespace mesofit::report
