#include "analysis/compare/responses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "analysis/compare/field_results.hpp"
#include "models/command_model.hpp"

namespace mesofit::analysis {

CurveResult describe_comparison(const study::Comparison& comparison) {
  CurveResult result{.x = comparison.x,
                     .y = comparison.y,
                     .at = comparison.at,
                     .specimens = comparison.specimens,
                     .along_length = comparison.track.has_value(),
                     .has_loops = comparison.cycles.has_value()};
  if (comparison.data) {
    result.data = comparison.data->values;
    result.noise.assign(comparison.at.size(), comparison.data->noise);
    for (const labdata::MeasuredCurve& file : comparison.data->files) {
      const std::vector<double> none;
      result.measured.push_back(
          {file.file, file.centre, file.low.value_or(none), file.high.value_or(none), file.raw, file.corrections});
    }
  }
  return result;
}

namespace {

double share_inside(const study::Data& data, const std::vector<double>& values) {
  int inside = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    inside += values[i] >= data.low[i] && values[i] <= data.high[i] ? 1 : 0;
  }
  return inside / static_cast<double>(values.size());
}

/// The mean of usable responses at the comparison points.
std::vector<double> mean_values(const study::Comparison& comparison, std::span<const Response> responses) {
  std::vector<double> mean(comparison.at.size());
  for (const Response& response : responses) {
    const std::vector<double> values = compared_values(comparison, response);
    for (std::size_t i = 0; i < mean.size(); ++i) {
      mean[i] += values[i] / static_cast<double>(responses.size());
    }
  }
  return mean;
}

}  // namespace

std::string failure_of(const study::Experiment& experiment, const Response& response) {
  if (!response.ok()) {
    return response.failure;
  }
  for (const study::Comparison& comparison : experiment.comparisons) {
    if (!response.channels.has(comparison.x) || !response.channels.has(comparison.y)) {
      return fmt::format("its stored result has no {} over {}", comparison.y, comparison.x);
    }
    const Curve curve = response.channels.curve(comparison.x, comparison.y);
    if (!comparison.values_of(curve)) {
      if (comparison.track || comparison.cycles) {
        return fmt::format("its {} over {} ends well before the measured curve does", comparison.y, comparison.x);
      }
      const auto [first, last] = std::ranges::minmax(comparison.at);
      const auto [low, high] = std::ranges::minmax(curve.x);
      return fmt::format("{} is compared from {:.4g} to {:.4g}, but went from {:.4g} to {:.4g}", comparison.x, first,
                         last, low, high);
    }
  }
  std::size_t readings = 0;
  for (const study::FieldComparison& field : experiment.fields) {
    readings += field.data->readings.size();
  }
  return response.readings.size() == readings ? "" : "its result is that of other measured fields";
}

std::vector<double> compared_values(const study::Comparison& comparison, const Response& response) {
  return comparison.values_of(response.channels.curve(comparison.x, comparison.y)).value();
}

Summary summary_of_study(const study::Study& study) {
  Summary result;
  for (const study::Parameter& parameter : study.parameters) {
    const stochastic::Distribution& prior = parameter.prior;
    result.parameters.push_back({.name = parameter.name,
                                 .min = prior.likely_quantile(0),
                                 .max = prior.likely_quantile(1),
                                 .logarithmic = prior.is_logarithmic(),
                                 .shape = prior.is_flat() ? std::nullopt : std::optional(prior),
                                 .unit = parameter.unit == "1" ? "" : parameter.unit});
  }
  for (const study::Experiment& experiment : study.experiments) {
    result.experiments.push_back(
        {.name = experiment.name, .description = experiment.description, .measured = experiment.measured});
    for (const study::Comparison& comparison : experiment.comparisons) {
      result.experiments.back().comparisons.push_back(describe_comparison(comparison));
    }
    for (const study::FieldComparison& field : experiment.fields) {
      result.experiments.back().fields.push_back({field.data});
    }
  }
  return result;
}

void set_means(const study::Experiment& experiment, std::span<const Response> responses, ExperimentResult& result) {
  if (responses.empty()) {
    return;
  }
  double peaks = 0;
  double works = 0;
  result.facts.clear();
  std::set<std::string> measures;
  for (const Response& response : responses) {
    const Curve curve = response.channels.curve(experiment.comparisons[0].x, experiment.comparisons[0].y);
    peaks += peak(curve);
    works += work(curve);
    for (const auto& [name, value] : response.facts) {
      if (name.starts_with(models::CommandModel::provenance)) {
        continue;
      }
      result.facts[name] += value;
      if (name.ends_with("fraction") || value != std::round(value)) {
        measures.insert(name);
      }
    }
  }
  const auto count = static_cast<double>(responses.size());
  result.peak = peaks / count;
  result.work = works / count;
  for (auto& [name, sum] : result.facts) {
    sum = measures.contains(name) ? sum / count : std::round(sum / count);
  }
}

void set_runs(const study::Experiment& experiment, std::span<const Response> responses, ExperimentResult& result) {
  set_means(experiment, responses, result);
  set_simulated_fields(responses, result);
  double squares = 0;
  int points = 0;
  for (std::size_t index = 0; index < experiment.comparisons.size(); ++index) {
    const study::Comparison& comparison = experiment.comparisons[index];
    for (const Response& response : responses) {
      result.comparisons[index].runs.push_back(response.channels.curve(comparison.x, comparison.y));
    }
    if (!comparison.data || !failure_of(experiment, responses[0]).empty()) {
      continue;
    }
    const std::vector<double> mean = mean_values(comparison, responses);
    double own = 0;
    for (std::size_t i = 0; i < mean.size(); ++i, ++points) {
      own += std::pow((mean[i] - comparison.data->values[i]) / comparison.data->peak, 2);
    }
    squares += own;
    result.comparisons[index].rms_error = std::sqrt(own / static_cast<double>(mean.size()));
    if (!comparison.data->low.empty()) {
      result.comparisons[index].inside_band = share_inside(*comparison.data, mean);
    }
  }
  if (points > 0) {
    result.rms_error = std::sqrt(squares / points);
  }
}

Findings model_warnings(int experiment, std::span<const Response> responses, ModelWarning::Among among) {
  std::map<std::string, ModelWarning> by_code;
  for (const Response& response : responses) {
    for (const Warning& warning : response.warnings) {
      const ModelWarning first{experiment, warning, 0, static_cast<int>(responses.size()), among};
      ++by_code.try_emplace(warning.code, first).first->second.count;
    }
  }
  Findings findings;
  for (const auto& [code, warning] : by_code) {
    findings.add(warning);
  }
  return findings;
}

void show_runs(std::vector<Request> requests, std::span<const Response> stored, Evaluator& evaluator,
               Summary& summary) {
  for (Request& request : requests) {
    ExperimentResult& experiment = summary.experiments[request.experiment];
    experiment.shown_run = stored[request.experiment].channels;
    request.fields = experiment.name;
  }
  if (!evaluator.keeps_fields()) {
    return;
  }
  for (int index = 0; Response & repeated : evaluator.evaluate(requests, "fields of the best fit")) {
    if (repeated.ok()) {
      summary.experiments[index].shown_run = std::move(repeated.channels);
      summary.experiments[index].picture = std::move(repeated.picture);
    } else {
      summary.findings.add(FieldsRunFailed{.experiment = index, .reason = repeated.failure});
    }
    ++index;
  }
}

}  // namespace mesofit::analysis
