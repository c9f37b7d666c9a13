#include <algorithm>

#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::report {
namespace {

/// A histogram of the draws as a line through its bins, over the density of a flat prior. The bins span the draws
/// alone, so a narrow posterior keeps its shape.
Curve density_of(const analysis::ParameterResult& parameter, const std::vector<double>& draws) {
  std::vector<double> places;
  for (const double draw : draws) {
    if (const double place = place_in_prior(parameter, draw); std::isfinite(place)) {
      places.push_back(place);
    }
  }
  if (places.empty()) {
    return {};
  }
  constexpr double least_span = 0.01;
  const Range range = Range().include(places);
  const int bins = std::clamp(static_cast<int>(std::sqrt(places.size()) / 1.5), 1, 40);
  const double width = std::max(range.high - range.low, least_span) / bins;
  std::vector<double> heights(bins);
  for (const double place : places) {
    heights[std::min(static_cast<int>((place - range.low) / width), bins - 1)] += 1 / (width * places.size());
  }

  Curve density;
  const auto add = [&](double bin, double height) {
    density.x.push_back(value_in_prior(parameter, range.low + bin * width));
    density.y.push_back(height);
  };
  add(0, heights.front());
  for (int bin = 0; bin < bins; ++bin) {
    add(bin + 0.5, heights[bin]);
  }
  add(bins, heights.back());
  return density;
}

Curve prior_density(const analysis::ParameterResult& parameter) {
  constexpr int intervals = 60;
  if (!parameter.shape) {
    return {{parameter.min, parameter.max}, {1, 1}};
  }
  Curve density;
  for (int i = 0; i <= intervals; ++i) {
    density.x.push_back(value_in_prior(parameter, static_cast<double>(i) / intervals));
    density.y.push_back(parameter.shape->density(density.x.back()) * (parameter.max - parameter.min));
  }
  return density;
}

Curve part_between(const Curve& curve, const std::array<double, 2>& ends) {
  const auto heights = curve.x.empty() ? std::nullopt : values_at(curve, ends);
  if (!heights) {
    return {};
  }
  Curve part{{ends[0]}, {heights->front()}};
  for (std::size_t i = 0; i < curve.x.size(); ++i) {
    if (curve.x[i] > ends[0] && curve.x[i] < ends[1]) {
      part.x.push_back(curve.x[i]);
      part.y.push_back(curve.y[i]);
    }
  }
  part.x.push_back(ends[1]);
  part.y.push_back(heights->back());
  return part;
}

Panel posterior_panel(const analysis::ParameterResult& parameter) {
  const analysis::Estimate& posterior = *parameter.posterior;
  const Curve density = density_of(parameter, posterior.draws);
  const Curve interval = part_between(density, posterior.interval);
  const Curve prior = prior_density(parameter);
  const double top = 1.05 * Range{0, 2}.include(density.y).high;

  Plot plot({.size = {small_plot.width, 100},
             .x = {parameter.name, "", Range{parameter.min, parameter.max}.include(posterior.interval),
                   parameter.logarithmic, true},
             .y = {.name = "density", .range = {0, top}, .has_ticks = false}});
  const auto fill_under = [&](const Curve& curve, const Style& style) {
    plot.band(curve.x, std::vector<double>(curve.x.size()), curve.y, style);
  };
  fill_under(prior, {.fill = colour::pale_grey});
  fill_under(density, {.fill = colour::blue, .opacity = 0.15});
  fill_under(interval, {.fill = colour::blue, .opacity = 0.35});
  plot.line(density.x, density.y, {.stroke = colour::blue, .width = 1.3});
  plot.rug({&posterior.best_fit, 1}, {.stroke = colour::vermilion, .width = 2.5});
  return plot.panel("Prior and posterior of " + parameter.name);
}

}  // namespace

void add_posteriors(Document& page, const analysis::Summary& result) {
  Figure figure{"Prior against posterior",
                "Grey is the prior: what was assumed before the test. Blue is the posterior: what is known after it, "
                "darker within its 90 % interval. The orange mark is the best fit. A posterior as wide as the prior "
                "has learned nothing from "
                "the data; one that piles up at an end asks for a wider range."};
  for (const analysis::ParameterResult& parameter : result.parameters) {
    if (parameter.posterior) {
      figure.panels.push_back(posterior_panel(parameter));
    }
  }
  if (!figure.panels.empty()) {
    page.heading("What the data add");
    page.figure(figure);
  }
}

}  // namespace mesofit::report
