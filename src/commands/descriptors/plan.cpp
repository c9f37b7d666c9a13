#include "analysis/design/points.hpp"
#include "commands/command.hpp"
#include "commands/descriptors/presentations.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/status.hpp"
#include "report/json/keys.hpp"
#include "report/sections/sections.hpp"
#include "report/text/terminal.hpp"

namespace mesofit::commands {
namespace {

report::Report run_plan(const Job& job) {
  return {plan_presentation, analysis::plan(job.study, job.evaluator, job.save_samples)};
}

void add_plan_sections(report::Document& page, const analysis::PlanSummary& found, const report::Run& run) {
  report::add_expectations(page, found);
  report::add_warnings(page, run);
  report::add_correlations(page, found);
  report::add_choices(page, found);
  report::add_sensitivities(page, found);
  report::add_validation(page, found);
  report::add_design(page, found);
  report::add_cost(page, found, run);
  report::add_notices(page, run);
  report::add_method_of_design(page, run);
  report::add_method_of_plan(page);
}

void add_plan_keys(report::Json& root, const analysis::PlanSummary& found, const report::Run& /*run*/) {
  report::add_design_keys(root, found);
  report::add_plan_keys(root, found);
}

std::string plan_text(const analysis::PlanSummary& found, const report::Run& /*run*/) {
  return report::plan_lines(found);
}

}  // namespace

const report::Presentation<analysis::PlanSummary> plan_presentation{"Plan", add_plan_sections, add_plan_keys,
                                                                    plan_text};

extern const Command plan_command{.name = "plan",
                                  .summary = "Before any test, find which experiments would identify which parameters",
                                  .flags = {&samples_flag, &retry_flag, &partial_flag},
                                  .check = analysis::check_for_plan,
                                  .width = analysis::design_width,
                                  .progress = progress_of_fitted_design,
                                  .outputs = [](const study::Study& /*study*/) { return files_of_samples(); },
                                  .run = run_plan};

}  // namespace mesofit::commands
