#include <fmt/format.h>

#include <algorithm>

#include "core/channels.hpp"
#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"

namespace mesofit::report {
namespace {

struct Overlaid {
  std::size_t experiment;
  const analysis::CurveResult* comparison;
};

Panel overlay_panel(const analysis::Summary& result, const std::vector<Overlaid>& members) {
  const analysis::CurveResult& first = *members[0].comparison;
  PlotLayout layout{.x = {first.x, channel_unit(first.x)}, .y = {first.y, channel_unit(first.y)}};
  for (const auto& [experiment, comparison] : members) {
    layout.x.range.include(comparison->runs[0].x);
    layout.y.range.include(comparison->runs[0].y).include(comparison->data);
  }
  Plot plot(layout);
  for (const auto& [experiment, comparison] : members) {
    const std::string_view own = colour::series[experiment % colour::series.size()];
    plot.line(comparison->runs[0].x, comparison->runs[0].y,
              {.stroke = own, .width = 1.5, .dashed = experiment / colour::series.size() % 2 == 1},
              result.experiments[experiment].name, 300);
    if (!comparison->data.empty()) {
      plot.dots(comparison->at, comparison->data, {.stroke = own, .width = 4});
    }
  }
  return plot.panel(fmt::format("{} over {} in all experiments", first.y, first.x));
}

}  // namespace

Figure overlay_figure(const analysis::Summary& result) {
  std::vector<std::vector<Overlaid>> groups;
  for (std::size_t index = 0; index < result.experiments.size(); ++index) {
    for (const analysis::CurveResult& comparison : result.experiments[index].comparisons) {
      if (comparison.runs.empty()) {
        continue;
      }
      const auto group = std::ranges::find_if(groups, [&](const std::vector<Overlaid>& members) {
        return members[0].comparison->x == comparison.x && members[0].comparison->y == comparison.y;
      });
      (group == groups.end() ? groups.emplace_back() : *group).push_back({index, &comparison});
    }
  }
  Figure figure{"All experiments together", "Lines are simulations, and dots the data at the comparison points."};
  for (const std::vector<Overlaid>& members : groups) {
    if (members.front().experiment != members.back().experiment) {
      figure.panels.push_back(overlay_panel(result, members));
    }
  }
  return figure;
}

}  // namespace mesofit::report
