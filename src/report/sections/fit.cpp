#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

Table::Cell fitted_verdict(const analysis::FitSummary& result, std::size_t index) {
  if (result.findings.data_lie_outside_model()) {
    return {"Not to be believed"};
  }
  if (!result.linearised.has_effect[index]) {
    return {"No effect", "the value means nothing"};
  }
  if (const auto& bound = result.linearised.at_bound[index]) {
    return {fmt::format("On its {} bound", bound == analysis::Side::lower ? "lower" : "upper"),
            "the data ask for a value beyond"};
  }
  switch (result.parameters[index].posterior->identifiable) {
    case Verdict::yes:
      return {"Identified"};
    case Verdict::weakly:
      return {"Weakly identified", "a wide range fits as well"};
    default:
      return {"Left open", "most of its range fits as well"};
  }
}

std::string fit_in_words(const analysis::FitSummary& result) {
  if (result.findings.data_lie_outside_model()) {
    return "The best fit that was found is far from the measured curves. Do not quote these numbers.";
  }
  std::vector<std::string> identified;
  std::vector<std::string> bounded;
  std::vector<std::string> open;
  for (std::size_t i = 0; const analysis::ParameterResult& parameter : result.parameters) {
    if (result.linearised.at_bound[i++]) {
      bounded.push_back(parameter.name);
    } else {
      (parameter.posterior->identifiable == Verdict::yes ? identified : open).push_back(parameter.name);
    }
  }
  std::string text = identified.empty() ? "The data pin down no parameter."
                                        : fmt::format("The data identify {}.", listed(identified, "parameter"));
  text += open.empty() ? "" : fmt::format(" They leave {} open.", listed(open, "parameter"));
  return text + (bounded.empty() ? "" : fmt::format(" They push {} against a bound.", listed(bounded, "parameter")));
}

Panel history_panel(const analysis::FitSummary& result) {
  constexpr double least_shown = 1e-6;
  const Curve& history = result.search.history;
  Curve stairs;
  for (std::size_t i = 0; i < history.x.size(); ++i) {
    stairs.x.insert(stairs.x.end(),
                    {history.x[i], i + 1 < history.x.size() ? history.x[i + 1] : result.cost.run + result.cost.reused});
    stairs.y.insert(stairs.y.end(), 2, std::clamp(history.y[i], least_shown, 1 / least_shown));
  }
  Plot plot({.x = {"sets of values simulated", "", Range().include(0).include(stairs.x)},
             .y = {"misfit over the noise", "", Range().include(1).include(stairs.y), true}});
  plot.line(std::array{0.0, stairs.x.back()}, std::array{1.0, 1.0}, {.stroke = colour::grey, .dashed = true},
            "the noise");
  plot.line(stairs.x, stairs.y, {.stroke = colour::blue, .width = 2}, "best so far");
  Curve ends{{0}, {}};
  for (const analysis::FitStage& stage : result.search.stages) {
    ends.x.push_back(ends.x.back() + stage.sets);
    ends.y.push_back(std::clamp(stage.misfit, least_shown, 1 / least_shown));
  }
  if (!ends.y.empty()) {
    plot.dots(std::span(ends.x).subspan(1), ends.y, {.stroke = colour::vermilion, .width = 7}, "end of a stage");
  }
  return plot.panel("The history of the search");
}

Table stages_table(const analysis::FitSummary& result) {
  Table table{.caption =
                  "Each stage starts from the values that the last has left. Its misfit is that of its own "
                  "experiments, over the noise.",
              .columns = {{"Stage", false}, {"Frees", false}, {"Compares", false}, {"Sets"}, {"Misfit"}}};
  const auto some_of = [](const auto& all, const std::vector<int>& places) {
    return places.size() == all.size() ? "all" : fmt::format("{}", fmt::join(names_of(all, places), ", "));
  };
  for (const analysis::FitStage& stage : result.search.stages) {
    table.rows.push_back({{std::to_string(table.rows.size() + 1)},
                          {some_of(result.parameters, stage.parameters)},
                          {some_of(result.experiments, stage.experiments)},
                          {std::to_string(stage.sets)},
                          {typeset(significant(stage.misfit, 3))}});
  }
  return table;
}

std::string shift_in_words(double shift) {
  return fmt::format("finer mesh: {}{}", shift > 0 ? "+" : "", typeset(significant(shift, 2)));
}

std::string start_in_words(const analysis::FitSearch& search) {
  if (search.stored_samples == 0) {
    return "";
  }
  return fmt::format(", beginning with {}{}", counted(search.stored_samples, "stored simulation"),
                     search.started_from_network ? " and the best point of a network trained on them" : "");
}

std::string residuals_in_words(const analysis::FitSummary& result) {
  if (result.linearised.correlation_length > 0) {
    return fmt::format("The residuals are correlated over about {} comparison points, which the errors allow for.",
                       significant(result.linearised.correlation_length, 2));
  }
  const auto has_fields = [](const analysis::ExperimentResult& experiment) { return !experiment.fields.empty(); };
  return std::ranges::any_of(result.experiments, has_fields) ? "They allow for residuals that hang together."
                                                             : "The residuals show no correlation from point to point.";
}

}  // namespace

void add_fitted_parameters(Document& page, const analysis::FitSummary& result) {
  Table table{.caption = best_fit_in_words(result) +
                         " Each value has its standard deviation. Units are the study's: N, mm and MPa.",
              .columns = {{"Parameter", false}, {"Best fit"}, {"90 % interval"}, {"Bounds"}, {"Verdict", false}}};
  const std::vector<double>& shifts = result.linearised.mesh_shifts;
  table.caption += shifts.empty() ? "" : " The errors allow for the change that a finer mesh would make.";
  for (std::size_t index = 0; const analysis::ParameterResult& parameter : result.parameters) {
    const RoundedEstimate numbers = rounded(*parameter.posterior);
    table.rows.push_back({{name_with_unit(parameter.name, parameter.unit)},
                          {typeset(numbers.estimate) + " ± " + typeset(numbers.std),
                           shifts.empty() ? "" : shift_in_words(shifts[index])},
                          {numbers.typeset_interval()},
                          {prior_cell(parameter).text},
                          fitted_verdict(result, index++)});
  }
  page.heading("Parameters");
  page.paragraph(fit_in_words(result));
  page.table(table);
}

void add_search(Document& page, const analysis::FitSummary& result) {
  const analysis::FitSearch& fit = result.search;
  const std::string_view method = fit.steps_in_subspace ? "trust-region" : "Levenberg–Marquardt";
  page.heading("Method");
  page.paragraph(fmt::format(
      "{} ran on the model itself{}. {}",
      fit.searches_globally ? fmt::format("An evolutionary search with {} descents", method)
                            : fmt::format("A {} descent of {}", method, counted(fit.iterations, "iteration")),
      start_in_words(fit), fit.converged ? "It ended when it found nothing better." : "It was ended by its budget."));
  page.paragraph(fmt::format(
      "The errors come from the curves' slopes at the best fit, and hold as far as the model is linear there. {}",
      residuals_in_words(result)));
  page.table(stages_table(result));
  if (!fit.history.x.empty()) {
    page.figure(
        {"The search",
         "The root mean square of the residuals, in units of the noise. Near 1 the fit is as good as the data allow.",
         {history_panel(result)}});
  }
}

}  // namespace mesofit::report
