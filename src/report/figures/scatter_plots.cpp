#include "report/figures/scatter_plots.hpp"

#include <fmt/format.h>

#include "report/svg/plot.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::report {
namespace {

constexpr PlotSize low_plot{large_plot.width, 170};

/// One estimate at each value of a sweep.
struct SweptEstimate {
  std::vector<double> x;
  std::vector<double> value;
  std::vector<double> low;
  std::vector<double> high;

  SweptEstimate(const ScatterQuantity& quantity, const std::vector<analysis::ScatterGroup>& groups,
                stochastic::Estimated stochastic::SampleSummary::*which) {
    for (const analysis::ScatterGroup& group : groups) {
      const stochastic::Estimated& estimated = (group.*quantity.of).summary.*which;
      x.push_back(group.swept_value);
      value.push_back(estimated.value);
      low.push_back(estimated.limits[0]);
      high.push_back(estimated.limits[1]);
    }
  }

  void draw(Plot& plot, std::string_view hue, std::string_view label) const {
    plot.line(x, value, {.stroke = hue, .width = 1.6}, label);
    plot.bars(x, low, high, {.stroke = hue, .width = 1.2});
    plot.dots(x, value, {.stroke = hue, .width = 5});
  }
};

/// A little wider than the values, so that the outer dots are whole.
Axis swept_axis(const analysis::ParameterResult& swept) {
  return {swept.name, "", {value_in_prior(swept, -0.03), value_in_prior(swept, 1.03)}, swept.logarithmic, true};
}

}  // namespace

std::array<ScatterQuantity, 2> scatter_quantities(const analysis::ExperimentResult& experiment) {
  return {{{"peak", peak_unit(experiment), &analysis::ScatterGroup::peak},
           {"work", work_unit(experiment), &analysis::ScatterGroup::work}}};
}

Panel distribution_panel(const ScatterQuantity& quantity, const analysis::ScatterGroup& group) {
  const analysis::Scattered& scattered = group.*quantity.of;
  Curve steps;
  const double step = 100.0 / static_cast<double>(scattered.sorted.size());
  for (int below = 0; const double value : scattered.sorted) {
    steps.x.insert(steps.x.end(), {value, value});
    steps.y.insert(steps.y.end(), {step * below, step * (below + 1)});
    ++below;
  }

  const stochastic::SampleSummary& summary = scattered.summary;
  Plot plot(
      {.size = low_plot,
       .x = {quantity.name, quantity.unit, Range{summary.min, summary.max}.include(summary.characteristic.limits)},
       .y = {"simulations below", "%", {0, 100}}});
  const auto mark = [&](const stochastic::Estimated& estimated, std::string_view hue, std::string_view label) {
    plot.band(estimated.limits, std::array{0.0, 0.0}, std::array{100.0, 100.0}, {.fill = hue, .opacity = 0.15});
    plot.line(std::array{estimated.value, estimated.value}, std::array{0.0, 100.0}, {.stroke = hue}, label);
  };
  mark(summary.characteristic, colour::vermilion, "characteristic value");
  mark(summary.mean, colour::ink, "mean");
  plot.line(steps.x, steps.y, {.stroke = colour::blue, .width = 1.8});
  return plot.panel("The distribution of the " + quantity.name);
}

Panel sweep_panel(const ScatterQuantity& quantity, const analysis::ParameterResult& swept,
                  const std::vector<analysis::ScatterGroup>& groups) {
  const SweptEstimate mean(quantity, groups, &stochastic::SampleSummary::mean);
  const SweptEstimate characteristic(quantity, groups, &stochastic::SampleSummary::characteristic);
  Plot plot({.x = swept_axis(swept),
             .y = {quantity.name, quantity.unit, Range().include(mean.high).include(characteristic.low)}});
  mean.draw(plot, colour::blue, "mean");
  characteristic.draw(plot, colour::vermilion, "characteristic value");
  return plot.panel(fmt::format("The {} over {}", quantity.name, swept.name));
}

Panel sweep_spread_panel(const ScatterQuantity& quantity, const analysis::ParameterResult& swept,
                         const std::vector<analysis::ScatterGroup>& groups) {
  const SweptEstimate std(quantity, groups, &stochastic::SampleSummary::std);
  Plot plot(
      {.x = swept_axis(swept), .y = {"std of the " + quantity.name, quantity.unit, Range{0, 0}.include(std.high)}});
  std.draw(plot, colour::blue, "standard deviation");
  return plot.panel(fmt::format("The standard deviation of the {} over {}", quantity.name, swept.name));
}

}  // namespace mesofit::report
