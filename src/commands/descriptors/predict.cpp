#include "analysis/design/points.hpp"
#include "analysis/requirements.hpp"
#include "commands/command.hpp"
#include "commands/descriptors/presentations.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/folder/result_files.hpp"
#include "commands/folder/stored_posterior.hpp"
#include "core/shell.hpp"
#include "report/sections/sections.hpp"
#include "report/text/terminal.hpp"

namespace mesofit::commands {
namespace {

const Flag from_flag{
    .name = "--from",
    .help = "The output folder of identify or fit, whose posterior is to be used",
    .value_name = "DIR",
    .apply = [](const std::string& value, Choices& choices) { choices.overrides.posterior_folder = value; },
    .in_job_script =
        [](const study::Study& study) {
          return "--from " + shell_word(std::filesystem::absolute(study.posterior_folder).string());
        }};

void check_for_predict(const study::Study& study) {
  constexpr int least_samples = 20;
  analysis::check_has_parameters(study, "take from a posterior");
  if (study.samples < least_samples) {
    throw InputError({.file = study.file.string(), .key = "run.samples or --samples"},
                     fmt::format("{} samples are too few for a band", study.samples),
                     fmt::format("use {} at least; 200 serve well", least_samples));
  }
  std::ignore = read_posterior(study);
}

std::vector<std::string> outputs_of_predict(const study::Study& study) {
  return files_of_experiments(study, prediction_ending);
}

/// The posterior must stay where it is.
std::string subfolder_of_predict(const study::Study& study, const std::filesystem::path& out) {
  std::error_code missing;
  return std::filesystem::equivalent(out, study.posterior_folder, missing) ? "predict" : "";
}

report::Report run_predict(const Job& job) {
  analysis::Summary found = analysis::predict(job.study, job.evaluator, read_posterior(job.study));
  write_predictions(job.out, found);
  return {predict_presentation, std::move(found)};
}

void add_predict_sections(report::Document& page, const analysis::Summary& found, const report::Run& run) {
  report::add_warnings(page, run);
  report::add_predictions(page, found);
  report::add_measured_figures(page, found);
  report::add_corrections(page, found);
  report::add_cost(page, found, run);
  report::add_notices(page, run);
}

}  // namespace

const report::Presentation<analysis::Summary> predict_presentation{
    "Prediction", add_predict_sections,
    [](report::Json& /*root*/, const analysis::Summary& /*found*/, const report::Run& /*run*/) {},
    [](const analysis::Summary& found, const report::Run& /*run*/) { return report::prediction_lines(found); }};

extern const Command predict_command{
    .name = "predict",
    .summary = "Predict a study's experiments from the posterior of another, with bands",
    .flags = {&from_flag, &samples_flag, &retry_flag},
    .check = check_for_predict,
    .width = analysis::design_width,
    .outputs = outputs_of_predict,
    .subfolder = subfolder_of_predict,
    .needs_posterior = true,
    .run = run_predict};

}  // namespace mesofit::commands
