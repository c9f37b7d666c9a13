#include <fmt/format.h>

#include "workflows/design_points.hpp"
#include "workflows/job.hpp"
#include "workflows/responses.hpp"
#include "workflows/size_effect.hpp"

namespace mesofit::workflows {
namespace {

/// No range of a strength spans a factor of ten about its middle, but a wrong unit does.
void warn_of_other_scale(const study::Experiment& experiment, const Response& response,
                         std::vector<Warning>& warnings) {
  constexpr double largest_ratio = 10;
  for (const study::Comparison& comparison : experiment.comparisons) {
    const auto is_told = [&](const Warning& warning) {
      return warning.code == "data-of-another-scale" && warning.message.starts_with(comparison.where.text());
    };
    if (std::ranges::any_of(warnings, is_told)) {
      continue;
    }
    const double own = peak(response.channels.curve(comparison.x, comparison.y));
    if (comparison.data &&
        (own > largest_ratio * comparison.data->peak || comparison.data->peak > largest_ratio * own)) {
      warnings.push_back(
          {"data-of-another-scale",
           fmt::format("Experiment {}: the {} peaks at {:.4g} in this run, and at {:.4g} in the data. Check the "
                       "units, which are N, mm and MPa; a column without one in its heading needs a scale.",
                       experiment.name, comparison.y, own, comparison.data->peak)});
    }
  }
}

/// Its peak and work are left out, since they would pass for those of the whole test.
void report_failed_run(const Job& job, std::size_t index, Response& response, report::Result& result) {
  const study::Experiment& experiment = job.study.experiments[index];
  report::Experiment& shown = result.experiments[index];
  const bool has_rows = !response.channels.names.empty();
  ++result.cost.failed;
  result.warnings.insert(
      result.warnings.begin(),
      {"simulation-failed", fmt::format("Experiment {} failed: {}.{}", experiment.name, response.failure,
                                        has_rows ? " What it computed up to there is shown." : "")});
  if (!has_rows) {
    return;
  }
  for (std::size_t curve = 0; curve < experiment.comparisons.size(); ++curve) {
    const study::Comparison& comparison = experiment.comparisons[curve];
    shown.comparisons[curve].runs.push_back(response.channels.curve(comparison.x, comparison.y));
  }
  shown.facts = response.facts;
  shown.fields.clear();
  report_warnings(experiment, {&response, 1}, "runs", result.warnings);
  keep_run(job.out, response, shown);
}

void run_simulate(const Job& job, report::Result& result) {
  const study::Study& study = job.study;
  std::vector<Request> requests;
  for (int index = 0; const study::Experiment& experiment : study.experiments) {
    const Seed seed =
        study.as_sample ? seed_of_sample(study, *study.as_sample, experiment) : nominal_seed(study, experiment);
    requests.push_back({index++, study::nominal_values(study.parameters), seed, job.out / experiment.name});
  }
  std::vector<Response> responses = job.evaluator.evaluate(requests, "simulate");

  std::vector<std::string> failures;
  for (std::size_t index = 0; index < responses.size(); ++index) {
    const study::Experiment& experiment = study.experiments[index];
    Response& response = responses[index];
    ++result.cost.run;
    result.cost.simulation_seconds += response.seconds;
    if (!response.ok()) {
      failures.push_back(
          fmt::format("the experiment {} failed: {}\n{}", experiment.name, response.failure, response.log));
      report_failed_run(job, index, response, result);
      continue;
    }
    if (const std::string shortfall = failure_of(experiment, response); !shortfall.empty()) {
      result.warnings.push_back(
          {"curve-too-short",
           fmt::format("Experiment {}: {}. As a sample this run would fail. Load further, or narrow the curve's range.",
                       experiment.name, shortfall)});
    }
    warn_of_other_scale(experiment, response, result.warnings);
    report_runs(experiment, {&response, 1}, result.experiments[index]);
    report_warnings(experiment, {&response, 1}, "runs", result.warnings);
    keep_run(job.out, response, result.experiments[index]);
  }
  result.failure = fmt::format("{}", fmt::join(failures, "\n"));
  for (std::size_t i = 0; i < study.parameters.size(); ++i) {
    result.parameters[i].value = study.parameters[i].value;
  }
  if (failures.empty()) {
    report_size_effect(study, study::nominal_values(study.parameters), result);
  }
}

}  // namespace

const Workflow simulate_workflow{
    .name = "simulate",
    .summary = "Run each experiment once: curves, fields for ParaView, a report",
    .check = [](const study::Study&) {},
    .width = [](const study::Study& study) { return static_cast<int>(study.experiments.size()); },
    .run = run_simulate,
    .is_single_run = true,
    .shows_runs = true};

}  // namespace mesofit::workflows
