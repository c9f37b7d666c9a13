#include "commands/descriptors/each.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands/descriptors/presentations.hpp"
#include "commands/folder/output_names.hpp"
#include "core/files.hpp"
#include "core/text.hpp"
#include "report/json/keys.hpp"
#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/terminal.hpp"

namespace mesofit::commands {
namespace {

std::string specimens_as_csv(const analysis::SpecimensSummary& found) {
  const std::vector<report::NamedQuantity> quantities = report::quantities_of(found);
  std::string text = "file";
  for (const report::NamedQuantity& quantity : quantities) {
    text += fmt::format(",{0},{0}.low,{0}.high", quantity.name);
  }
  text += ",rms_error,warnings\n";
  for (const analysis::SpecimenResult& specimen : found.specimens) {
    text += csv_cell(specimen.file);
    for (const analysis::Estimate& estimate : specimen.estimates) {
      text += fmt::format(",{},{},{}", estimate.estimate, estimate.interval[0], estimate.interval[1]);
    }
    text +=
        specimen.error.empty() ? fmt::format(",{}", specimen.rms_error) : std::string(3 * quantities.size() + 1, ',');
    text += fmt::format(",{}\n", csv_cell(report::warnings_of(specimen, found)));
  }
  return text;
}

std::string batch_as_csv(const analysis::SpecimensSummary& found) {
  const std::vector<report::NamedQuantity> quantities = report::quantities_of(found);
  std::string text = "quantity,specimens,mean,std,characteristic,characteristic.low,characteristic.high\n";
  for (std::size_t i = 0; const stochastic::SampleSummary& own : found.batch) {
    text += fmt::format("{},{},{},{},{},{}\n", quantities[i++].name, own.count, own.mean.value, own.std.value,
                        own.characteristic.value, fmt::join(own.characteristic.limits, ","));
  }
  return text;
}

void add_specimens_sections(report::Document& page, const analysis::SpecimensSummary& found, const report::Run& run) {
  report::add_batch(page, found);
  report::add_warnings(page, run);
  report::add_single_specimens(page, found);
  report::add_cost(page, found, run);
  report::add_notices(page, run);
}

void add_specimens_keys(report::Json& root, const analysis::SpecimensSummary& found, const report::Run& /*run*/) {
  report::add_batch_keys(root, found);
}

std::string specimens_text(const analysis::SpecimensSummary& found, const report::Run& /*run*/) {
  return report::batch_lines(found);
}

}  // namespace

const report::Presentation<analysis::SpecimensSummary> specimens_presentation{"Specimens", add_specimens_sections,
                                                                              add_specimens_keys, specimens_text};

report::Report run_each(const Job& job) {
  analysis::SpecimensSummary found = analysis::identify_each(job.study, job.evaluator, job.save_samples);
  write_file(job.out / specimens_file, specimens_as_csv(found));
  write_file(job.out / batch_file, batch_as_csv(found));
  return {specimens_presentation, std::move(found)};
}

}  // namespace mesofit::commands
