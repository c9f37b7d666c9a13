#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "report/figures/curve_plots.hpp"
#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

std::string quantity_text(const std::optional<double>& value, std::string_view unit) {
  return value ? with_unit(typeset(significant(*value)), unit) : "–";
}

/// A share for each curve that has a measured band.
std::string inside_band_text(const analysis::ExperimentResult& experiment) {
  std::vector<std::string> shares;
  for (const analysis::CurveResult& comparison : experiment.comparisons) {
    if (comparison.inside_band) {
      shares.push_back(percent(*comparison.inside_band));
    }
  }
  return shares.empty() ? "–" : fmt::format("{}", fmt::join(shares, ", "));
}

/// Empty for a single curve.
std::string errors_of_curves(const analysis::ExperimentResult& experiment) {
  std::vector<std::string> errors;
  for (const analysis::CurveResult& comparison : experiment.comparisons) {
    if (comparison.rms_error) {
      errors.push_back(fmt::format("{} {}", comparison.y, percent(*comparison.rms_error)));
    }
  }
  return errors.size() > 1 ? fmt::format("{}", fmt::join(errors, ", ")) : "";
}

std::string elements_in_words(const analysis::ExperimentResult& experiment) {
  return experiment.element_size ? fmt::format("; elements of {} mm", significant(*experiment.element_size, 3)) : "";
}

Table experiments_table(const analysis::Summary& result) {
  const bool has_data = std::ranges::any_of(result.experiments, [](const auto& e) { return e.rms_error.has_value(); });
  const bool has_band =
      std::ranges::any_of(result.experiments, [](const auto& e) { return inside_band_text(e) != "–"; });
  Table table{.caption =
                  "The peak of each experiment's first simulated curve, and the work, which is the area under it up to "
                  "the end of the loading.",
              .columns = {{"Experiment", false}, {"Peak"}, {"Work"}}};
  if (has_data) {
    table.columns.push_back({"RMS error"});
    table.caption += " The error is the distance from the data at the comparison points, over the data's peak.";
  }
  if (has_band) {
    table.columns.push_back({"Inside the band"});
    table.caption += " The last column is the share of those points at which the curve lies in the measured band.";
  }
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    auto& row = table.rows.emplace_back();
    const std::optional<double> measured = measured_peak(experiment);
    row = {{experiment.name, experiment.description + elements_in_words(experiment)},
           {quantity_text(experiment.peak, peak_unit(experiment)),
            measured ? "measured " + quantity_text(measured, peak_unit(experiment)) : ""},
           {quantity_text(experiment.work, work_unit(experiment))}};
    if (has_data) {
      row.push_back({experiment.rms_error ? percent(*experiment.rms_error) : "–", errors_of_curves(experiment)});
    }
    if (has_band) {
      row.push_back({inside_band_text(experiment)});
    }
  }
  return table;
}

std::string verdict_on_data(const analysis::Plausibility& test, bool is_outside) {
  if (is_outside) {
    return "The model cannot produce these data with any parameters within their ranges.";
  }
  return test.distance <= 1.5 * test.typical_distance
             ? "The model fits these data as well as their noise and scatter allow."
             : "The model fits these data less well than their noise and scatter allow, though not so badly that the "
               "estimates are void. The figures below show where it misses them.";
}

Facts distances_of(const analysis::Plausibility& test) {
  return {{"these data", typeset(significant(test.distance, 3))},
          {"simulated data", typeset(significant(test.typical_distance, 2))},
          {"the limit", typeset(significant(test.limit, 3))}};
}

std::string data_source(const analysis::CurveResult& comparison) {
  const auto& files = comparison.measured;
  if (files.empty()) {
    return "";
  }
  return fmt::format(
      " The data of {} over {} are from {}{}, compared at {}.", comparison.y, comparison.x,
      std::filesystem::path(files[0].file).filename().string(),
      files.size() > 1 ? " and " + counted(files.size() - 1, "other file") : "",
      counted(comparison.at.size(), "point") + (comparison.along_length ? " along the curve's length" : "") +
          (comparison.has_loops ? ", loops included" : "") +
          (comparison.specimens > 1 ? fmt::format(" as the mean of {} specimens", comparison.specimens) : ""));
}

/// The curves that have no fit.
Figure runs_figure(const analysis::ExperimentResult& experiment) {
  Figure figure{fmt::format("The curves of experiment {}", experiment.name),
                "A simulated curve follows the loading history, also where x goes back."};
  if (!experiment.peak) {
    const auto has_runs = [](const analysis::CurveResult& comparison) { return !comparison.runs.empty(); };
    figure.caption = std::ranges::any_of(experiment.comparisons, has_runs)
                         ? "The simulation failed, and its curve ends there."
                         : "No simulation succeeded.";
  }
  for (const analysis::CurveResult& comparison : experiment.comparisons) {
    if (!comparison.fit && (!comparison.runs.empty() || !comparison.data.empty())) {
      figure.panels.push_back(runs_panel(comparison, experiment.name));
      figure.caption += data_source(comparison);
    }
  }
  return figure;
}

Figure fit_figure(const std::string& name, const analysis::CurveResult& comparison) {
  const std::string runs =
      comparison.runs.size() > 1
          ? fmt::format("the mean of {} simulations with different aggregates", comparison.runs.size())
          : "a simulation";
  return {fmt::format("Experiment {}: the data against the best fit", name),
          fmt::format("The best fit is {}. Its band allows for {}the noise, so "
                      "about nine in ten measured points should lie inside. The second panel has the best fit "
                      "subtracted: a long stretch outside the band is something that the model misses.{}",
                      runs, comparison.fit->network.empty() ? "" : "the scatter between specimens and for ",
                      data_source(comparison)),
          {runs_panel(comparison, name), residuals_panel(comparison, name)}};
}

void add_curve_figures(Document& page, const analysis::Summary& result) {
  page.table(experiments_table(result));
  page.figure(overlay_figure(result));
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    for (const analysis::CurveResult& comparison : experiment.comparisons) {
      if (comparison.fit) {
        page.figure(fit_figure(experiment.name, comparison));
      }
    }
    page.figure(runs_figure(experiment));
  }
}

}  // namespace

void add_curves(Document& page, const analysis::Summary& result) {
  page.heading("Curves");
  add_curve_figures(page, result);
}

void add_fitted_curves(Document& page, const analysis::Summary& result,
                       const std::optional<analysis::Plausibility>& plausibility) {
  page.heading("Fit to the data");
  if (plausibility) {
    page.paragraph(verdict_on_data(*plausibility, result.findings.data_lie_outside_model()));
  }
  add_curve_figures(page, result);
  if (plausibility) {
    page.facts("Distance from the nearest curve of the model: the root mean square, in standard deviations",
               distances_of(*plausibility));
  }
}

}  // namespace mesofit::report
