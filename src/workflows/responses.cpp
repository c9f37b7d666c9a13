#include "workflows/responses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/files.hpp"
#include "models/command_model.hpp"
#include "store/sample_files.hpp"
#include "workflows/field_results.hpp"

namespace mesofit::workflows {
namespace {

report::Comparison describe_comparison(const study::Comparison& comparison) {
  report::Comparison result{.x = comparison.x,
                            .y = comparison.y,
                            .at = comparison.at,
                            .specimens = comparison.specimens,
                            .along_length = comparison.track.has_value()};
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
      if (comparison.track) {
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

report::Result describe_study(const study::Study& study) {
  report::Result result{
      .study = study.file.string(), .seed = study.seed, .warnings = study.warnings, .notices = study.notices};
  result.design = study::design_names()[static_cast<int>(study.design)];
  for (const auto& [name, prior, value] : study.parameters) {
    result.parameters.push_back({.name = name,
                                 .min = prior.likely_quantile(0),
                                 .max = prior.likely_quantile(1),
                                 .logarithmic = prior.is_logarithmic(),
                                 .shape = prior.is_flat() ? std::nullopt : std::optional(prior)});
  }
  for (const study::Experiment& experiment : study.experiments) {
    result.experiments.push_back({experiment.name, experiment.description});
    for (const study::Comparison& comparison : experiment.comparisons) {
      result.experiments.back().comparisons.push_back(describe_comparison(comparison));
    }
    for (const study::FieldComparison& field : experiment.fields) {
      result.experiments.back().fields.push_back({field.data});
    }
  }
  return result;
}

void report_means(const study::Experiment& experiment, std::span<const Response> responses,
                  report::Experiment& result) {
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

void report_runs(const study::Experiment& experiment, std::span<const Response> responses, report::Experiment& result) {
  report_means(experiment, responses, result);
  report_fields(responses, result);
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

void report_warnings(const study::Experiment& experiment, std::span<const Response> responses, std::string_view what,
                     std::vector<Warning>& warnings) {
  std::map<std::string, std::vector<const Warning*>> by_code;
  for (const Response& response : responses) {
    for (const Warning& warning : response.warnings) {
      by_code[warning.code].push_back(&warning);
    }
  }
  for (const auto& [code, found] : by_code) {
    const std::string share =
        responses.size() > 1 ? fmt::format(", {} of {} {}", found.size(), responses.size(), what) : "";
    warnings.push_back({code, fmt::format("Experiment {}{}: {}", experiment.name, share, found[0]->message)});
  }
}

std::vector<std::string> files_of_experiments(const study::Study& study, const std::string& ending) {
  std::vector<std::string> names(study.experiments.size());
  std::ranges::transform(study.experiments, names.begin(), [&](const auto& own) { return own.name + ending; });
  return names;
}

void report_materials(const Job& job, std::span<const double> values, report::Result& result) {
  result.materials = job.study.materials(values);
  if (!result.materials.text.empty()) {
    write_file(job.out / materials_file, result.materials.text);
  }
}

void keep_run(const std::filesystem::path& out, Response& response, report::Experiment& result) {
  write_file(out / (result.name + ".csv"), store::channels_as_csv(response.channels));
  write_field_files(out, result);
  result.picture = std::move(response.picture);
}

void keep_shown_run(const std::filesystem::path& out, Response& shown, Response& stored, report::Result& result,
                    std::size_t experiment) {
  if (!shown.ok()) {
    result.warnings.push_back(
        {"paraview-run-failed", fmt::format("Experiment {}: {}.", result.experiments[experiment].name, shown.failure)});
  }
  keep_run(out, shown.ok() ? shown : stored, result.experiments[experiment]);
}

}  // namespace mesofit::workflows
