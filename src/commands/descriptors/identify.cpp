#include <fmt/format.h>

#include "analysis/compare/formulas.hpp"
#include "analysis/design/points.hpp"
#include "commands/command.hpp"
#include "commands/descriptors/each.hpp"
#include "commands/descriptors/presentations.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/folder/result_files.hpp"
#include "commands/status.hpp"
#include "report/json/keys.hpp"
#include "report/sections/sections.hpp"
#include "report/text/numbers.hpp"
#include "report/text/terminal.hpp"

namespace mesofit::commands {
namespace {

const Flag rounds_flag{
    .name = "--rounds",
    .help = "The rounds of identify, each after the first where the posterior lies (as many as pay, up to 4)",
    .value_name = "N",
    .apply =
        [](const std::string& value, Choices& choices) {
          choices.overrides.rounds = whole_number("--rounds", value, 1, study::most_rounds);
        },
    .in_job_script =
        [](const study::Study& study) {
          return study.round_budget > study.rounds ? "" : fmt::format("--rounds {}", study.rounds);
        }};

const Flag each_flag{
    .name = "--each",
    .help =
        "Identify each of these files on its own, into DIR/each; with stored networks, nothing is simulated or trained",
    .value_name = "FILE",
    .may_repeat = true,
    .takes_many = true,
    .excludes = "--cross-validate",
    .apply = [](const std::string& value, Choices& choices) { choices.overrides.each.push_back(value); }};

int width_of_identify(const study::Study& study) {
  return analysis::design_width(study.fitted_part());
}

std::string work_of_identify(const study::Study& study) {
  const bool may_add = study.round_budget > study.rounds && !analysis::has_only_formulas(study.fitted_part());
  return fmt::format("{}{}{}, each", study.rounds > 1 ? fmt::format("{} rounds of ", study.rounds) : "",
                     report::counted(width_of_identify(study), "simulation"),
                     may_add ? fmt::format(", and more in up to {} if that pays",
                                           report::counted(study.round_budget - study.rounds, "further round"))
                             : "");
}

std::vector<std::string> outputs_of_identify(const study::Study& study) {
  if (!study.each.empty()) {
    return joined({{specimens_file, batch_file}, files_of_samples()});
  }
  return joined({{posterior_file, chain_file},
                 files_of_materials(study),
                 files_of_samples(),
                 files_of_shown_runs(study.fitted_part()),
                 files_of_predictions(study)});
}

std::string subfolder_of_identify(const study::Study& study, const std::filesystem::path& /*out*/) {
  return study.each.empty() ? "" : "each";
}

report::Report run_identify(const Job& job) {
  if (!job.study.each.empty()) {
    return run_each(job);
  }
  analysis::IdentificationSummary found = analysis::identify(job.study, job.evaluator, job.save_samples);
  write_draws(job.out / posterior_file, found);
  write_draws(job.out / chain_file, found);
  write_predictions(job.out, found);
  write_shown_runs(job.out, found);
  write_materials(job.out, found);
  return {identify_presentation, std::move(found)};
}

void add_identify_sections(report::Document& page, const analysis::IdentificationSummary& found,
                           const report::Run& run) {
  report::add_parameters(page, found);
  report::add_derived(page, found);
  report::add_warnings(page, run);
  report::add_predictions(page, found);
  report::add_fitted_curves(page, found, found.plausibility);
  report::add_values(page, found);
  report::add_errors(page, found);
  report::add_softening(page, found);
  report::add_measured_figures(page, found);
  report::add_fields(page, found);
  report::add_corrections(page, found);
  report::add_size_effect(page, found);
  report::add_posteriors(page, found);
  report::add_correlations(page, found);
  report::add_chain(page, found);
  report::add_rounds(page, found);
  report::add_validation(page, found);
  report::add_materials(page, found);
  report::add_specimens(page, found, "One run of the best fit");
  report::add_design(page, found);
  report::add_cost(page, found, run);
  report::add_notices(page, run);
  report::add_method_of_design(page, run);
  report::add_method_of_identification(page, found);
}

void add_identify_keys(report::Json& root, const analysis::IdentificationSummary& found, const report::Run& /*run*/) {
  report::add_design_keys(root, found);
  report::add_identification_keys(root, found);
}

std::string identify_text(const analysis::IdentificationSummary& found, const report::Run& /*run*/) {
  return report::parameter_lines(found) + report::derived_lines(found) + report::experiment_lines(found) +
         report::error_lines(found) + report::prediction_lines(found);
}

}  // namespace

const report::Presentation<analysis::IdentificationSummary> identify_presentation{
    "Identification", add_identify_sections, add_identify_keys, identify_text};

extern const Command identify_command{
    .name = "identify",
    .summary = "Find the parameters, with error bars, from measured curves",
    .flags = {&samples_flag, &rounds_flag, &cross_validate_flag, &each_flag, &retry_flag, &partial_flag},
    .check = analysis::check_for_identify,
    .width = width_of_identify,
    .work = work_of_identify,
    .progress = progress_of_fitted_design,
    .outputs = outputs_of_identify,
    .subfolder = subfolder_of_identify,
    .run = run_identify};

}  // namespace mesofit::commands
