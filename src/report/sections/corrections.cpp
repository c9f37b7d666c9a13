#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

#include "core/channels.hpp"
#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"

namespace mesofit::report {
namespace {

/// Signs and offsets can put the two far apart, so each has its own panel; the second shows both if it can.
Panel correction_panel(const analysis::CurveResult& comparison, const analysis::MeasuredSeries& series, bool is_used) {
  const Curve& own = is_used ? series.centre : *series.raw;
  Plot plot({.size = {large_plot.width, 180},
             .x = {comparison.x, channel_unit(comparison.x), Range().include(own.x)},
             .y = {comparison.y, channel_unit(comparison.y), Range().include(own.y)}});
  if (Range().include(own.x).contains(series.raw->x[row_of_peak(*series.raw)])) {
    plot.line(series.raw->x, series.raw->y, {.stroke = colour::grey}, "as recorded");
  }
  if (is_used) {
    plot.line(own.x, own.y, {.stroke = colour::vermilion, .width = 1.5}, "as used");
  }
  return plot.panel(is_used ? "The curve that is used" : "The raw curve");
}

}  // namespace

void add_corrections(Document& page, const analysis::Summary& result) {
  constexpr int most_figures = 30;
  int figures = 0;
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    for (const analysis::CurveResult& comparison : experiment.comparisons) {
      for (const analysis::MeasuredSeries& series : comparison.measured) {
        if (series.raw && figures++ < most_figures) {
          page.figure(
              {fmt::format("{}, as recorded and as used", std::filesystem::path(series.file).filename().string()),
               fmt::format("For experiment {}, {}.", experiment.name, fmt::join(series.corrections, "; ")),
               {correction_panel(comparison, series, false), correction_panel(comparison, series, true)}});
        }
      }
    }
  }
}

}  // namespace mesofit::report
