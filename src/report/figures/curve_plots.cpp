#include "report/figures/curve_plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/channels.hpp"
#include "core/evenly_chosen.hpp"
#include "report/svg/plot.hpp"
#include "report/text/readable.hpp"

namespace mesofit::report {
namespace {

/// More dots than this merge into a line.
constexpr std::size_t most_dots = 120;
constexpr Style data_dots{.stroke = colour::ink, .width = 4};
constexpr Style fitted_mean{.stroke = colour::blue, .width = 2};

/// The values at the comparison points, in the order of their x. A study may list the points in any order.
/// Along a curve's length, x is the share of that.
struct OrderedFit {
  std::vector<double> x;
  std::vector<double> data;
  analysis::FittedBand band;
};

/// Whether y is no function of x, so that the points only follow each other.
bool is_in_sequence(const analysis::CurveResult& comparison) {
  return comparison.along_length || comparison.has_loops;
}

OrderedFit ordered_fit(const analysis::CurveResult& comparison) {
  std::vector<std::size_t> order(comparison.at.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<double> x = comparison.at;
  for (std::size_t i = 0; i < x.size() && is_in_sequence(comparison); ++i) {
    x[i] = static_cast<double>(i + 1) / static_cast<double>(x.size());
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return x[i]; });
  const auto ordered = [&](const std::vector<double>& values) {
    std::vector<double> result;
    for (std::size_t i = 0; i < order.size() && values.size() == order.size(); ++i) {
      result.push_back(values[order[i]]);
    }
    return result;
  };
  const analysis::FittedBand& band = *comparison.fit;
  return {ordered(x),
          ordered(comparison.data),
          {.mean = ordered(band.mean), .low = ordered(band.low), .high = ordered(band.high)}};
}

/// The same at every row of the runs, so that a peak between two comparison points keeps its height. The band's width
/// is interpolated. It is left as it is if there are no whole runs.
OrderedFit whole_fit(const analysis::CurveResult& comparison) {
  constexpr std::size_t rows_of_all_runs = 1000;
  OrderedFit at_points = ordered_fit(comparison);
  if (comparison.runs.empty() || at_points.x.size() < 2) {
    return at_points;
  }
  Range common{-HUGE_VAL, HUGE_VAL};
  std::set<double> places(at_points.x.begin(), at_points.x.end());
  for (const Curve& run : comparison.runs) {
    const auto [low, high] = std::ranges::minmax(run.x);
    common = {std::max(common.low, low), std::min(common.high, high)};
    for (const std::size_t row : evenly_chosen(run.x.size(), rows_of_all_runs / comparison.runs.size() + 1)) {
      places.insert(run.x[row]);
    }
    places.insert({run.x[row_of_peak(run)], low, high});
  }
  OrderedFit fit;
  std::ranges::copy_if(places, std::back_inserter(fit.x), [&](double x) { return common.contains(x); });
  fit.band.mean.resize(fit.x.size());
  for (const Curve& run : comparison.runs) {
    for (std::size_t i = 0; const double value : values_at(run, fit.x).value_or(std::vector<double>())) {
      fit.band.mean[i++] += value / static_cast<double>(comparison.runs.size());
    }
  }
  Curve half_widths{at_points.x, at_points.band.high};
  std::ranges::transform(half_widths.y, at_points.band.mean, half_widths.y.begin(), std::minus());
  for (std::size_t i = 0; i < fit.x.size(); ++i) {
    fit.band.low.push_back(fit.band.mean[i] - on_polyline(half_widths, fit.x[i]));
    fit.band.high.push_back(fit.band.mean[i] + on_polyline(half_widths, fit.x[i]));
  }
  return fit;
}

/// The axes span what was simulated and compared. Measurements that go further are cut off.
PlotLayout layout_for(const analysis::CurveResult& comparison, std::span<const Curve> curves) {
  PlotLayout layout{.x = {comparison.x, channel_unit(comparison.x)}, .y = {comparison.y, channel_unit(comparison.y)}};
  layout.x.range.include(comparison.at);
  layout.y.range.include(comparison.data);
  for (const Curve& curve : curves) {
    layout.x.range.include(curve.x);
    layout.y.range.include(curve.y);
  }
  for (const analysis::MeasuredSeries& series : comparison.measured) {
    for (const std::vector<double>* values : {&series.centre.y, &series.low, &series.high}) {
      for (std::size_t i = 0; i < values->size(); ++i) {
        if (layout.x.range.contains(series.centre.x[i])) {
          layout.y.range.include((*values)[i]);
        }
      }
    }
  }
  return layout;
}

/// Its y has no range yet.
PlotLayout layout_of_residuals(const analysis::CurveResult& comparison, const char* name) {
  PlotLayout layout = layout_for(comparison, comparison.runs);
  layout.y = {name, layout.y.unit};
  if (is_in_sequence(comparison)) {
    layout.x = {comparison.has_loops ? "share of the test's points" : "share of the curve's length", "", {0, 1}};
  }
  return layout;
}

void draw_measured_bands(Plot& plot, const analysis::CurveResult& comparison) {
  for (const analysis::MeasuredSeries& series : comparison.measured) {
    if (!series.low.empty()) {
      plot.band(series.centre.x, series.low, series.high, {.fill = colour::grey, .opacity = 0.28}, "measured band");
    }
  }
}

/// `points` is shared among the curves.
std::size_t points_for_each(std::size_t curves, std::size_t points) {
  return std::clamp<std::size_t>(points / std::max<std::size_t>(curves, 1), 30, 1000);
}

void draw_measured_lines(Plot& plot, const analysis::CurveResult& comparison, const Style& style) {
  for (const analysis::MeasuredSeries& series : comparison.measured) {
    plot.name_next(series.file);
    plot.line(series.centre.x, series.centre.y, style, series.low.empty() ? "measured" : "measured centre",
              points_for_each(comparison.measured.size(), 4000));
  }
}

void draw_fitted_band(Plot& plot, const std::vector<double>& x, const analysis::FittedBand& band) {
  constexpr std::string_view label = "90 % band of the fit";
  if (x.size() == 1) {
    plot.bars(x, band.low, band.high, {.stroke = colour::blue, .width = 8, .opacity = 0.2}, label);
    plot.dots(x, band.mean, {.stroke = colour::blue, .width = 6}, "best fit");
  } else {
    plot.band(x, band.low, band.high, {.fill = colour::blue, .opacity = 0.2}, label);
    for (const std::vector<double>* edge : {&band.low, &band.high}) {
      plot.name_next(edge == &band.low ? "lower edge of the band" : "upper edge of the band");
      plot.line(x, *edge, {.stroke = colour::blue, .width = 0.7, .dashed = true}, "", 500);
    }
    plot.line(x, band.mean, fitted_mean, "best fit");
  }
}

}  // namespace

Panel runs_panel(const analysis::CurveResult& comparison, const std::string& name) {
  PlotLayout layout = layout_for(comparison, comparison.runs);
  const bool has_band = comparison.fit && !is_in_sequence(comparison);
  const OrderedFit fit = has_band ? whole_fit(comparison) : OrderedFit();
  layout.y.range.include(fit.band.low).include(fit.band.high);
  Plot plot(layout);
  draw_measured_bands(plot, comparison);
  draw_measured_lines(plot, comparison, {.stroke = colour::grey});
  const Style single_run{.stroke = colour::blue, .width = 0.7, .opacity = 0.5};
  const char* label = comparison.fit ? "best fit" : "simulated";
  if (has_band) {
    label = comparison.runs.size() > 1 ? "single runs" : "";
  }
  for (const Curve& run : comparison.runs) {
    plot.name_next(*label == 0 ? "simulated" : label);
    plot.line(run.x, run.y, has_band ? single_run : fitted_mean, label, points_for_each(comparison.runs.size(), 3000));
  }
  if (has_band) {
    draw_fitted_band(plot, fit.x, fit.band);
  }
  if (!comparison.data.empty() && comparison.data.size() <= most_dots) {
    plot.dots(comparison.at, comparison.data, data_dots, "compared data");
  }
  return plot.panel(fmt::format("{}: {} over {}", name, comparison.y, comparison.x));
}

Panel residuals_panel(const analysis::CurveResult& comparison, const std::string& name) {
  OrderedFit fit = ordered_fit(comparison);
  const std::vector<double> mean = fit.band.mean;
  PlotLayout layout = layout_of_residuals(comparison, "data − best fit");
  for (std::vector<double>* values : {&fit.data, &fit.band.low, &fit.band.high, &fit.band.mean}) {
    for (std::size_t i = 0; i < std::min(values->size(), mean.size()); ++i) {
      (*values)[i] -= mean[i];
    }
    layout.y.range.include(*values);
  }
  Plot plot(layout);
  draw_fitted_band(plot, fit.x, fit.band);
  if (fit.data.size() <= most_dots) {
    plot.dots(fit.x, fit.data, data_dots, "compared data");
  } else {
    plot.line(fit.x, fit.data, {.stroke = colour::ink, .width = 0.7}, "compared data");
  }
  return plot.panel(fmt::format("{}: the difference in {} between the data and the best fit", name, comparison.y));
}

Panel bands_panel(const analysis::CurveResult& comparison, std::size_t curve,
                  const std::vector<analysis::ScatterGroup>& groups, const analysis::ScatterGroup& shown,
                  std::string note) {
  std::vector<Curve> edges;
  for (const analysis::ScatterGroup& group : groups) {
    const analysis::Bands& bands = group.curves[curve];
    edges.insert(edges.end(), {{bands.x, bands.quantiles.front()}, {bands.x, bands.quantiles.back()}});
  }
  PlotLayout layout = layout_for(comparison, edges);
  layout.note = std::move(note);
  layout.size.height = groups.size() > 1 ? small_plot.height : large_plot.height;

  Plot plot(layout);
  const analysis::Bands& bands = shown.curves[curve];
  draw_measured_bands(plot, comparison);
  if (bands.x.size() == 1) {
    plot.bars(bands.x, bands.quantiles[0], bands.quantiles[4], {.stroke = colour::blue, .width = 8, .opacity = 0.2},
              "5 to 95 %");
  } else {
    plot.band(bands.x, bands.quantiles[0], bands.quantiles[4], {.fill = colour::blue, .opacity = 0.17}, "5 to 95 %");
    plot.band(bands.x, bands.quantiles[1], bands.quantiles[3], {.fill = colour::blue, .opacity = 0.3}, "25 to 75 %");
  }
  plot.line(bands.x, bands.mean, fitted_mean, "mean");
  draw_measured_lines(plot, comparison, {.stroke = colour::vermilion, .width = 1.2});
  return plot.panel(fmt::format("The scatter of {} over {}", comparison.y, comparison.x));
}

Panel prediction_panel(const analysis::PredictedCurve& curve, const std::string& name) {
  const analysis::CurveResult& compared = curve.compared;
  const analysis::PredictedBand& band = curve.whole;
  std::vector<std::size_t> order(band.x.size());
  std::iota(order.begin(), order.end(), 0);
  if (!is_in_sequence(compared)) {
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return band.x[i]; });
  }
  const auto ordered = [&](const std::vector<double>& values) {
    std::vector<double> result(order.size());
    std::ranges::transform(order, result.begin(), [&](std::size_t i) { return values[i]; });
    return result;
  };
  const std::vector<double> x = ordered(band.x);
  Plot plot(layout_for(compared, std::array{Curve{x, band.low}, Curve{x, band.high}}));
  draw_measured_bands(plot, compared);
  if (x.size() == 1 || is_in_sequence(compared)) {
    plot.bars(x, ordered(band.low), ordered(band.high), {.stroke = colour::blue, .width = 5, .opacity = 0.25},
              "90 % band");
    plot.dots(x, ordered(band.median), {.stroke = colour::blue, .width = 4}, "predicted");
  } else {
    plot.band(x, ordered(band.low), ordered(band.high), {.fill = colour::blue, .opacity = 0.2}, "90 % band");
    plot.line(x, ordered(band.median), fitted_mean, "predicted");
  }
  draw_measured_lines(plot, compared, {.stroke = colour::vermilion, .width = 1.5});
  return plot.panel(fmt::format("{}: the prediction of {} over {}", name, compared.y, compared.x));
}

std::vector<Panel> rival_panels(const std::vector<NamedFit>& fits, const std::string& name) {
  const analysis::CurveResult& first = *fits[0].comparison;
  std::vector<Curve> curves;
  std::vector<Curve> differences;
  PlotLayout of_differences = layout_of_residuals(first, "best fit − data");
  for (const auto& [label, comparison] : fits) {
    const OrderedFit whole = whole_fit(*comparison);
    curves.push_back(is_in_sequence(first) ? comparison->runs[0] : Curve{whole.x, whole.band.mean});
    const OrderedFit at_points = ordered_fit(*comparison);
    Curve& difference = differences.emplace_back(Curve{at_points.x, at_points.band.mean});
    std::ranges::transform(difference.y, at_points.data, difference.y.begin(), std::minus());
    of_differences.y.range.include(difference.y).include(0);
  }
  Plot over_data(layout_for(first, curves));
  Plot less_data(of_differences);
  draw_measured_bands(over_data, first);
  draw_measured_lines(over_data, first, {.stroke = colour::grey});
  for (std::size_t i = 0; i < fits.size(); ++i) {
    const Style style{.stroke = colour::series[i % colour::series.size()], .width = 1.6};
    over_data.line(curves[i].x, curves[i].y, style, shortened(fits[i].name, 30));
    less_data.line(differences[i].x, differences[i].y, style, shortened(fits[i].name, 30));
  }
  return {over_data.panel(fmt::format("{}: {} over {} by each model", name, first.y, first.x)),
          less_data.panel(fmt::format("{}: the difference in {} between each model and the data", name, first.y))};
}

Panel design_panel(const analysis::CurveResult& comparison, const std::string& name) {
  Plot plot(layout_for(comparison, comparison.design));
  const double opacity = std::clamp(3 / std::sqrt(static_cast<double>(comparison.design.size())), 0.2, 0.9);
  for (const Curve& curve : comparison.design) {
    plot.line(curve.x, curve.y, {.stroke = colour::blue, .width = 0.7, .opacity = opacity},
              "simulations of " + shortened(name, 30), points_for_each(comparison.design.size(), 10000));
  }
  draw_measured_lines(plot, comparison, {.stroke = colour::vermilion, .width = 1.8});
  return plot.panel(fmt::format("{}: {} over {} for the simulations", name, comparison.y, comparison.x));
}

}  // namespace mesofit::report
