#include <fmt/format.h>

#include <cstdlib>

#include "commands/command.hpp"
#include "commands/descriptors/presentations.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/folder/result_files.hpp"
#include "report/json/keys.hpp"
#include "report/sections/sections.hpp"
#include "report/text/numbers.hpp"
#include "report/text/terminal.hpp"

namespace mesofit::commands {
namespace {

const Flag budget_flag{
    .name = "--budget",
    .help = "The most sets of values that fit may simulate",
    .value_name = "N",
    .apply =
        [](const std::string& value, Choices& choices) {
          choices.overrides.budget = whole_number("--budget", value, 1, study::most_samples);
        },
    .in_job_script = [](const study::Study& study) { return fmt::format("--budget {}", analysis::fit_budget(study)); }};

const Flag samples_as_budget_flag{
    .name = "--samples",
    .help = "Here the same as --budget",
    .value_name = "N",
    .apply =
        [](const std::string& value, Choices& choices) {
          samples_flag.apply(value, choices);
          choices.overrides.budget = choices.overrides.budget.value_or(*choices.overrides.samples);
        },
    .in_job_script = [](const study::Study& study) { return samples_flag.in_job_script(study); }};

std::string work_of_fit(const study::Study& study) {
  return fmt::format("at most {} of values, each simulation", report::counted(analysis::fit_budget(study), "set"));
}

std::string progress_of_fit(const study::Study& /*study*/, const std::filesystem::path& /*out*/,
                            const store::RunState& state) {
  const auto simulated = state.find("simulated");
  return fmt::format("simulations: {}\n", simulated == state.end() ? 0 : std::atoi(simulated->second.c_str()));
}

std::vector<std::string> outputs_of_fit(const study::Study& study) {
  return joined({{posterior_file},
                 files_of_materials(study),
                 files_of_samples(),
                 files_of_shown_runs(study.fitted_part()),
                 files_of_predictions(study)});
}

report::Report run_fit(const Job& job) {
  analysis::FitSummary found = analysis::fit(job.study, job.evaluator, job.save_samples);
  write_shown_runs(job.out, found);
  write_materials(job.out, found);
  write_draws(job.out / posterior_file, found);
  write_predictions(job.out, found);
  return {fit_presentation, std::move(found)};
}

void add_fit_sections(report::Document& page, const analysis::FitSummary& found, const report::Run& run) {
  report::add_fitted_parameters(page, found);
  report::add_derived(page, found);
  report::add_warnings(page, run);
  report::add_predictions(page, found);
  report::add_fitted_curves(page, found, std::nullopt);
  report::add_values(page, found);
  report::add_errors(page, found);
  report::add_softening(page, found);
  report::add_measured_figures(page, found);
  report::add_fields(page, found, true);
  report::add_corrections(page, found);
  report::add_size_effect(page, found);
  report::add_correlations(page, found, "Correlations of the errors", found.linearised.combinations);
  report::add_materials(page, found);
  report::add_specimens(page, found);
  report::add_search(page, found);
  report::add_cost(page, found, run);
  report::add_notices(page, run);
}

void add_fit_keys(report::Json& root, const analysis::FitSummary& found, const report::Run& /*run*/) {
  report::add_fit_keys(root, found);
}

std::string fit_text(const analysis::FitSummary& found, const report::Run& /*run*/) {
  return report::fit_lines(found) + report::derived_lines(found) + report::experiment_lines(found) +
         report::error_lines(found) + report::prediction_lines(found);
}

}  // namespace

const report::Presentation<analysis::FitSummary> fit_presentation{"Fit", add_fit_sections, add_fit_keys, fit_text};

extern const Command fit_command{.name = "fit",
                                 .summary = "Fit the model itself to measured curves by a search, with a covariance",
                                 .flags = {&samples_as_budget_flag, &budget_flag, &cross_validate_flag, &retry_flag},
                                 .holds_meshes = true,
                                 .check = analysis::check_for_fit,
                                 .width = analysis::fit_width,
                                 .work = work_of_fit,
                                 .progress = progress_of_fit,
                                 .outputs = outputs_of_fit,
                                 .run = run_fit};

}  // namespace mesofit::commands
