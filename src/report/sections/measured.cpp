#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "report/sections/sections.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

/// Each file has a column if all figures are of the same few files.
bool fits_in_columns(const std::vector<MeasuredQuantity>& figures) {
  constexpr std::size_t most_files = 4;
  return figures[0].files.size() <= most_files &&
         std::ranges::all_of(figures, [&](const MeasuredQuantity& own) { return own.files == figures[0].files; });
}

std::string file_name_of(const std::string& path) {
  return std::filesystem::path(path).filename().string();
}

Table measured_table(const analysis::ExperimentResult& experiment) {
  const std::vector<MeasuredQuantity>& figures = experiment.measured.quantities;
  const bool has_several = std::ranges::any_of(figures, [](const auto& own) { return own.values.size() > 1; });
  const bool has_columns = has_several && fits_in_columns(figures);
  Table table{
      .caption = fmt::format("Experiment {}: figures that follow from the measurements alone.", experiment.name),
      .columns = {{"Figure", false}}};
  for (std::size_t file = 0; has_columns && file < figures[0].files.size(); ++file) {
    table.columns.push_back({file_name_of(figures[0].files[file])});
  }
  table.columns.push_back({has_several ? "Mean" : "Value"});
  if (has_several) {
    table.columns.push_back({"Scatter"});
    table.caption += " The scatter is the standard deviation over the mean.";
  }
  for (const std::string& reason : experiment.measured.left_out) {
    table.caption += " " + reason;
  }
  for (const MeasuredQuantity& figure : figures) {
    std::vector<std::string> values;
    std::ranges::transform(figure.values, std::back_inserter(values),
                           [](double value) { return typeset(significant(value)); });
    auto& row = table.rows.emplace_back();
    row.push_back({name_with_unit(figure.name, figure.unit), figure.meaning});
    for (std::size_t file = 0; has_columns && file < values.size(); ++file) {
      row.push_back({values[file]});
    }
    row.push_back({typeset(significant(figure.mean())),
                   has_several && !has_columns ? fmt::format("of {}", fmt::join(values, ", ")) : ""});
    if (const auto scatter = figure.coefficient_of_variation(); has_several) {
      row.push_back({scatter ? percent(*scatter) : "–"});
    }
  }
  return table;
}

}  // namespace

void add_measured_figures(Document& page, const analysis::Summary& result) {
  bool has_heading = false;
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    if (experiment.measured.quantities.empty()) {
      continue;
    }
    if (!std::exchange(has_heading, true)) {
      page.heading("Straight from the data");
    }
    page.table(measured_table(experiment));
  }
}

}  // namespace mesofit::report
