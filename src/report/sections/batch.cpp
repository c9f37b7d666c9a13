#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

Panel specimens_panel(const analysis::SpecimensSummary& result, const NamedQuantity& quantity, std::size_t index) {
  std::vector<double> numbers;
  std::vector<double> estimates;
  std::vector<double> low;
  std::vector<double> high;
  for (double number = 1; const analysis::SpecimenResult& specimen : result.specimens) {
    if (specimen.counts()) {
      const analysis::Estimate& own = specimen.estimates[index];
      numbers.push_back(number);
      estimates.push_back(own.estimate);
      low.push_back(own.interval[0]);
      high.push_back(own.interval[1]);
    }
    ++number;
  }
  const std::array ends{0.5, static_cast<double>(result.specimens.size()) + 0.5};
  Plot plot({.size = small_plot,
             .x = {"specimen", "", {ends[0], ends[1]}, false, true},
             .y = {quantity.name, quantity.unit, Range().include(low).include(high)}});
  plot.bars(numbers, low, high, {.stroke = colour::blue, .width = 1, .opacity = 0.5});
  plot.dots(numbers, estimates, {.stroke = colour::blue, .width = 4});
  if (!result.batch.empty()) {
    plot.line(ends, std::vector(2, result.batch[index].mean.value),
              {.stroke = colour::ink, .width = 0.8, .dashed = true});
  }
  return plot.panel(quantity.name + " of each specimen");
}

/// Of the quantities from `first` to before `end`.
Table specimens_table(const analysis::SpecimensSummary& result, std::size_t first, std::size_t end) {
  const std::vector<NamedQuantity> quantities = quantities_of(result);
  Table table{
      .caption =
          "Each specimen's estimates, with their 90 % intervals in small print. specimens.csv has the same numbers.",
      .columns = {{"File", false}}};
  for (std::size_t i = first; i < end; ++i) {
    table.columns.push_back({name_with_unit(quantities[i].name, quantities[i].unit)});
  }
  table.columns.push_back({"RMS error"});
  for (int number = 1; const analysis::SpecimenResult& specimen : result.specimens) {
    table.rows.push_back({{fmt::format("{}. {}", number++, std::filesystem::path(specimen.file).filename().string()),
                           warnings_of(specimen, result)}});
    for (std::size_t i = first; i < end && specimen.error.empty(); ++i) {
      const RoundedEstimate numbers = rounded(specimen.estimates[i]);
      table.rows.back().push_back({typeset(numbers.estimate), numbers.typeset_interval()});
    }
    table.rows.back().resize(table.columns.size(), {specimen.error.empty() ? percent(specimen.rms_error) : "–"});
  }
  return table;
}

}  // namespace

void add_batch(Document& page, const analysis::SpecimensSummary& result) {
  if (result.batch.empty()) {
    return;
  }
  Table table{
      .caption =
          "In small print are the 90 % confidence limits. 5 % of all such specimens lie below the characteristic "
          "value. The scatter is that of the estimates, so it includes their own error.",
      .columns = {{"Quantity", false}, {"Mean"}, {"Standard deviation"}, {"CoV"}, {"Characteristic"}}};
  for (std::size_t i = 0; const NamedQuantity& quantity : quantities_of(result)) {
    const stochastic::SampleSummary& own = result.batch[i++];
    table.rows.push_back({{name_with_unit(quantity.name, quantity.unit)},
                          estimated_cell(own.mean),
                          estimated_cell(own.std),
                          {own.mean.value > 0 ? percent(own.std.value / own.mean.value) : "–"},
                          estimated_cell(own.characteristic)});
  }
  page.heading("The batch");
  page.paragraph(fmt::format("These figures are of {}.", counted(result.batch[0].count, "specimen")));
  page.table(table);
}

void add_single_specimens(Document& page, const analysis::SpecimensSummary& result) {
  constexpr std::size_t quantities_in_table = 4;
  const std::vector<NamedQuantity> quantities = quantities_of(result);
  Figure figure{"The specimens in turn",
                "Each dot is an estimate with its 90 % interval, and the dashed line is their mean."};
  for (std::size_t i = 0;
       i < quantities.size() && std::ranges::any_of(result.specimens, &analysis::SpecimenResult::counts); ++i) {
    figure.panels.push_back(specimens_panel(result, quantities[i], i));
  }
  page.heading("Each specimen");
  page.figure(figure);
  for (std::size_t first = 0; first < quantities.size(); first += quantities_in_table) {
    page.table(specimens_table(result, first, std::min(first + quantities_in_table, quantities.size())));
  }
}

}  // namespace mesofit::report
