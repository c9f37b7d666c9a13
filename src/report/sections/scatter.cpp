#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "report/figures/curve_plots.hpp"
#include "report/figures/scatter_plots.hpp"
#include "report/figures/specimen_view.hpp"
#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

std::vector<Table::Cell> scattered_row(Table::Cell head, const analysis::Scattered& scattered) {
  const stochastic::SampleSummary& summary = scattered.summary;
  return {std::move(head),
          estimated_cell(summary.mean),
          estimated_cell(summary.std),
          {summary.mean.value == 0 ? "–" : percent(summary.std.value / std::abs(summary.mean.value))},
          estimated_cell(summary.characteristic),
          {fmt::to_string(summary.count),
           scattered.suffices() ? "enough" : fmt::format("{} needed", scattered.samples_needed)}};
}

Table scatter_table(std::string_view subject, const char* head, bool has_only_draws) {
  return {.caption = fmt::format("{} In small print are the 90 % confidence limits. {}", subject,
                                 has_only_draws ? "The spread is the uncertainty of the parameters, and not the "
                                                  "scatter of specimens, so it gives no characteristic value."
                                                : "5 % of all such specimens lie below the characteristic value."),
          .columns = {{head, false},
                      {"Mean"},
                      {"Standard deviation"},
                      {"CoV"},
                      {has_only_draws ? "5 % quantile" : "Characteristic"},
                      {"Simulations"}}};
}

void add_single_scatter(Document& page, const analysis::ExperimentResult& experiment,
                        const analysis::ScatterGroup& group, bool has_only_draws) {
  Table table = scatter_table(fmt::format("Experiment {}, {}: the peak of its first curve, and the area under it.",
                                          experiment.name, experiment.description),
                              "Quantity", has_only_draws);
  Figure figure{fmt::format("Experiment {}: the distributions of peak and work", experiment.name),
                "The line rises by a step at each simulation. The shaded strips are the 90 % confidence limits."};
  for (const ScatterQuantity& quantity : scatter_quantities(experiment)) {
    table.rows.push_back(scattered_row({quantity.name, quantity.unit}, group.*quantity.of));
    figure.panels.push_back(distribution_panel(quantity, group));
  }
  page.table(table);
  page.figure(figure);
}

void add_sweep(Document& page, const analysis::ExperimentResult& experiment, const analysis::ParameterResult& swept,
               const std::vector<analysis::ScatterGroup>& groups, bool has_only_draws) {
  Figure figure{fmt::format("Experiment {}: peak and work over {}", experiment.name, swept.name),
                "Bars are the 90 % confidence limits. The simulations share their random numbers from value to value."};
  for (const ScatterQuantity& quantity : scatter_quantities(experiment)) {
    figure.panels.push_back(sweep_panel(quantity, swept, groups));
    figure.panels.push_back(sweep_spread_panel(quantity, swept, groups));
  }
  page.figure(figure);

  for (const ScatterQuantity& quantity : scatter_quantities(experiment)) {
    Table table = scatter_table(fmt::format("Experiment {}: the {}{}.", experiment.name, quantity.name,
                                            quantity.unit.empty() ? "" : " in " + quantity.unit),
                                swept.name.c_str(), has_only_draws);
    for (const analysis::ScatterGroup& group : groups) {
      table.rows.push_back(scattered_row({typeset(significant(group.swept_value, 6))}, group.*quantity.of));
    }
    page.table(table);
  }
}

Figure bands_figure(const analysis::ScatterSummary& result, std::size_t index, std::size_t curve) {
  const analysis::ExperimentResult& experiment = result.experiments[index];
  const analysis::CurveResult& comparison = experiment.comparisons[curve];
  const std::vector<analysis::ScatterGroup>& groups = result.scatter[index].groups;
  Figure figure{fmt::format("Experiment {}: {} over {}", experiment.name, comparison.y, comparison.x),
                "At each x, half of the simulations lie in the darker band and nine in ten in the paler. Where a curve "
                "turns back, its first passage counts."};
  for (const analysis::ScatterGroup& group : groups) {
    const analysis::Bands& bands = group.curves[curve];
    std::vector<std::string> notes;
    if (const auto swept = result.swept) {
      notes.push_back(
          fmt::format("{} = {}", result.parameters[*swept].name, typeset(significant(group.swept_value, 6))));
    }
    if (bands.data_inside) {
      notes.push_back(percent(*bands.data_inside) + " of the data inside");
    }
    if (!bands.x.empty()) {
      figure.panels.push_back(bands_panel(comparison, curve, groups, group, fmt::format("{}", fmt::join(notes, "; "))));
    }
  }
  if (!result.swept && !figure.panels.empty()) {
    figure.panels.push_back(design_panel(comparison, experiment.name));
    figure.caption +=
        fmt::format(" The second panel has a line for each of {}.", counted(comparison.design.size(), "simulation"));
  }
  return figure;
}

Figure overlay_of_cracks(const std::string& name, const analysis::ExperimentScatter& scatter) {
  Picture bare = scatter.patterns[0].picture;
  std::erase_if(bare.cracks, [](const CrackPath& crack) { return !crack.is_notch; });
  std::ranges::for_each(bare.grid, &Polyline::clear);
  SpecimenView view(bare, extent_of(bare, [](const auto&) { return true; }));
  view.overlay(scatter.cracks, std::clamp(3.0 / scatter.samples_with_cracks, 0.15, 1.0));
  return {fmt::format("Experiment {}: the crack paths", name),
          fmt::format("Those of {} lie on top of each other.", counted(scatter.samples_with_cracks, "simulation")),
          {view.panel(name + ": the crack paths of the simulations")}};
}

}  // namespace

Table::Cell estimated_cell(const stochastic::Estimated& estimated) {
  const double half_width = (estimated.limits[1] - estimated.limits[0]) / 2;
  if (half_width == 0) {
    return {typeset(significant(estimated.value))};
  }
  const Notation text = Notation::for_uncertainty(estimated.value, half_width);
  return {typeset(text(estimated.value)),
          typeset(text(estimated.limits[0])) + " to " + typeset(text(estimated.limits[1]))};
}

void add_scatter(Document& page, const analysis::ScatterSummary& result) {
  page.heading("Peak and work");
  page.paragraph(sufficiency_in_words(result));
  for (std::size_t index = 0; index < result.experiments.size(); ++index) {
    const std::vector<analysis::ScatterGroup>& groups = result.scatter[index].groups;
    if (const auto swept = result.swept) {
      add_sweep(page, result.experiments[index], result.parameters[*swept], groups, result.has_only_draws);
    } else {
      add_single_scatter(page, result.experiments[index], groups[0], result.has_only_draws);
    }
  }
}

void add_bands(Document& page, const analysis::ScatterSummary& result) {
  page.heading("Curves");
  for (std::size_t index = 0; index < result.experiments.size(); ++index) {
    for (std::size_t curve = 0; curve < result.experiments[index].comparisons.size(); ++curve) {
      page.figure(bands_figure(result, index, curve));
    }
  }
}

void add_crack_patterns(Document& page, const analysis::ScatterSummary& result) {
  bool has_heading = false;
  for (std::size_t index = 0; index < result.experiments.size(); ++index) {
    const analysis::ExperimentResult& experiment = result.experiments[index];
    Figure figure{fmt::format("Experiment {}: specimens at the end of the test", experiment.name)};
    std::vector<std::string> labels;
    for (const analysis::CrackPattern& pattern : result.scatter[index].patterns) {
      const Extent window =
          extent_of(pattern.picture, [](const auto& cell) { return cell.phase != Picture::Phase::outside; });
      labels.push_back(fmt::format("{} (sample {}, peak {})", label_of(pattern, result), pattern.sample,
                                   with_unit(typeset(significant(pattern.peak)), peak_unit(experiment))));
      figure.panels.push_back(SpecimenView(pattern.picture, window).panel(labels.back()));
    }
    if (labels.empty()) {
      continue;
    }
    const analysis::ExperimentScatter& scatter = result.scatter[index];
    const Picture& first = scatter.patterns[0].picture;
    figure.caption = fmt::format("In order: {}. {}", fmt::join(labels, "; "), how_to_read(first));
    if (!first.view.empty()) {
      figure.caption += fmt::format(" Shown is {}.", first.view);
    }
    if (!std::exchange(has_heading, true)) {
      page.heading("Crack patterns");
    }
    if (scatter.samples_with_cracks > 0) {
      page.figure(overlay_of_cracks(experiment.name, scatter));
    }
    page.figure(figure);
  }
}

}  // namespace mesofit::report
