#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/design/points.hpp"
#include "commands/command.hpp"
#include "commands/descriptors/presentations.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/status.hpp"
#include "core/files.hpp"
#include "report/json/keys.hpp"
#include "report/sections/sections.hpp"
#include "report/text/terminal.hpp"
#include "store/sample_files.hpp"

namespace mesofit::commands {
namespace {

std::string bands_as_csv(const analysis::ScatterSummary& result, std::size_t experiment) {
  const std::optional<int> swept = result.swept;
  std::string text =
      fmt::format("curve,{}x,mean,std,q{:02}\n", swept ? "sweep," : "", fmt::join(analysis::band_percentages, ",q"));
  for (const analysis::ScatterGroup& group : result.scatter[experiment].groups) {
    for (int number = 1; const analysis::Bands& bands : group.curves) {
      for (std::size_t i = 0; i < bands.x.size(); ++i) {
        text += fmt::format("{},{}{},{},{}", number, swept ? fmt::format("{},", group.swept_value) : "", bands.x[i],
                            bands.mean[i], bands.std[i]);
        for (const std::vector<double>& quantile : bands.quantiles) {
          text += fmt::format(",{}", quantile[i]);
        }
        text += '\n';
      }
      ++number;
    }
  }
  return text;
}

std::vector<std::string> outputs_of_scatter(const study::Study& study) {
  return joined({files_of_experiments(study, ".bands.csv"), files_of_crack_patterns(study), files_of_samples()});
}

report::Report run_scatter(const Job& job) {
  analysis::ScatterSummary found = analysis::scatter(job.study, job.evaluator, job.save_samples);
  for (std::size_t index = 0; index < found.experiments.size(); ++index) {
    write_file(job.out / (found.experiments[index].name + ".bands.csv"), bands_as_csv(found, index));
    for (const analysis::CrackPattern& pattern : found.scatter[index].patterns) {
      write_file(job.out / (pattern.name + ".csv"), store::channels_as_csv(pattern.channels));
    }
  }
  return {scatter_presentation, std::move(found)};
}

void add_scatter_sections(report::Document& page, const analysis::ScatterSummary& found, const report::Run& run) {
  report::add_scatter(page, found);
  report::add_warnings(page, run);
  report::add_bands(page, found);
  report::add_corrections(page, found);
  report::add_crack_patterns(page, found);
  report::add_influences(page, found);
  report::add_cost(page, found, run);
  report::add_notices(page, run);
  report::add_method_of_design(page, run);
  report::add_method_of_scatter(page, found);
}

void add_scatter_keys(report::Json& root, const analysis::ScatterSummary& found, const report::Run& /*run*/) {
  report::add_design_keys(root, found);
  report::add_scatter_keys(root, found);
}

std::string scatter_text(const analysis::ScatterSummary& found, const report::Run& /*run*/) {
  return report::scatter_lines(found);
}

}  // namespace

const report::Presentation<analysis::ScatterSummary> scatter_presentation{"Scatter", add_scatter_sections,
                                                                          add_scatter_keys, scatter_text};

extern const Command scatter_command{.name = "scatter",
                                     .summary = "Find how much specimens scatter, by Monte Carlo",
                                     .flags = {&samples_flag, &retry_flag, &partial_flag},
                                     .applies_sweep = true,
                                     .check = analysis::check_for_scatter,
                                     .width = analysis::design_width,
                                     .progress = progress_of_design,
                                     .outputs = outputs_of_scatter,
                                     .run = run_scatter};

}  // namespace mesofit::commands
