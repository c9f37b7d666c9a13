#include <fmt/format.h>

#include <algorithm>

#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

std::string answer_in_words(const analysis::Summary& result) {
  if (result.findings.data_lie_outside_model()) {
    return "The model cannot produce the measured curves, so these numbers only show where the search was pushed. "
           "Do not quote them.";
  }
  const std::string yes = names_with_verdict(result, Verdict::yes);
  const std::string weakly = names_with_verdict(result, Verdict::weakly);
  const std::string no = names_with_verdict(result, Verdict::no);
  std::string text = yes.empty() ? "The data pin down no parameter." : fmt::format("The data identify {}.", yes);
  text += weakly.empty() ? "" : fmt::format(" They narrow {} only weakly.", weakly);
  text += no.empty() ? "" : fmt::format(" They say next to nothing about {}.", no);
  return text;
}

Table estimates_table(const analysis::Summary& result) {
  Table table{
      .caption = "The estimate is the mean of the posterior, with its standard deviation. " +
                 best_fit_in_words(result) + " Units are the study's: N, mm and MPa.",
      .columns = {{"Parameter", false}, {"Estimate"}, {"90 % interval"}, {"Best fit"}, {"Prior"}, {"Verdict", false}}};
  const bool is_void = result.findings.data_lie_outside_model();
  for (const analysis::ParameterResult& parameter : result.parameters) {
    if (!parameter.posterior) {
      continue;
    }
    const RoundedEstimate numbers = rounded(*parameter.posterior);
    table.rows.push_back({{name_with_unit(parameter.name, parameter.unit)},
                          {typeset(numbers.estimate) + " ± " + typeset(numbers.std)},
                          {numbers.typeset_interval()},
                          {typeset(numbers.best_fit)},
                          prior_cell(parameter),
                          is_void ? Table::Cell{"Not to be believed"} : verdict_cell(*parameter.posterior)});
  }
  return table;
}

Table rounds_table(const analysis::IdentificationSummary& result, std::size_t first, std::size_t end) {
  Table table{.caption = "The 90 % intervals after each round.", .columns = {{"Parameter", false}}};
  for (std::size_t round = first; round < end; ++round) {
    table.columns.push_back(
        {fmt::format("Round {} ({})", round + 1, counted(result.rounds[round].samples, "simulation"))});
  }
  for (std::size_t index = 0; const analysis::ParameterResult& parameter : result.parameters) {
    table.rows.push_back({{parameter.name}});
    for (std::size_t round = first; round < end; ++round) {
      const RoundedEstimate numbers =
          rounded({parameter.posterior->estimate, parameter.posterior->std, result.rounds[round].intervals[index]});
      table.rows.back().push_back({numbers.typeset_interval()});
    }
    ++index;
  }
  return table;
}

}  // namespace

Table::Cell verdict_cell(const analysis::Estimate& posterior) {
  const std::string width = percent(posterior.relative_width) + " of the prior's width";
  switch (posterior.identifiable) {
    case Verdict::yes:
      return {"Identified", "narrowed to " + width};
    case Verdict::weakly:
      return {"Weakly identified", "still " + width};
    default:
      return {"Not identifiable", "the numbers repeat the prior"};
  }
}

std::string best_fit_in_words(const analysis::Summary& result) {
  return result.best_fit_is_weighted ? "The best fit is the weighted optimum that the study's weights or stages ask "
                                       "for, in place of the likeliest set of values. "
                                       "The weights have no part in the intervals, so it may lie outside them."
                                     : "The best fit is the likeliest set of values, the posterior's mode.";
}

Table::Cell prior_cell(const analysis::ParameterResult& parameter) {
  const int digits = parameter.shape ? 3 : 6;
  const std::string range =
      typeset(significant(parameter.min, digits)) + " to " + typeset(significant(parameter.max, digits));
  if (parameter.shape) {
    return {range, stochastic::family_names()[static_cast<int>(parameter.shape->family())]};
  }
  return {range, parameter.logarithmic ? "log-uniform" : ""};
}

void add_rounds(Document& page, const analysis::IdentificationSummary& result) {
  if (result.rounds.size() < 2) {
    return;
  }
  page.heading("Rounds");
  page.paragraph(
      "Each round after the first sampled the prior within a box around the posterior so far, and learned from all "
      "simulations in that box. The box only says where to look, so the data count once.");
  constexpr std::size_t rounds_in_table = 4;
  for (std::size_t first = 0; first < result.rounds.size(); first += rounds_in_table) {
    page.table(rounds_table(result, first, std::min(first + rounds_in_table, result.rounds.size())));
  }
}

void add_derived(Document& page, const analysis::Summary& result) {
  Table table{
      .caption = "Quantities that follow from the parameters. Their intervals allow for the parameters' correlations.",
      .columns = {{"Quantity", false}, {"Estimate"}, {"90 % interval"}}};
  Facts values;
  for (const analysis::DerivedResult& derived : result.derived) {
    if (derived.posterior) {
      const RoundedEstimate numbers = rounded(*derived.posterior);
      table.rows.push_back({{name_with_unit(derived.name, derived.unit), derived.formula},
                            {typeset(numbers.estimate) + " ± " + typeset(numbers.std)},
                            {numbers.typeset_interval()}});
    } else {
      values.emplace_back(derived.name, with_unit(typeset(significant(derived.value.value())), derived.unit));
    }
  }
  page.table(table);
  page.facts("Derived quantities", values);
}

void add_parameters(Document& page, const analysis::Summary& result) {
  const Table estimates = estimates_table(result);
  Facts values;
  for (const analysis::ParameterResult& parameter : result.parameters) {
    if (parameter.value) {
      values.emplace_back(parameter.name, with_unit(typeset(significant(*parameter.value, 6)), parameter.unit));
    }
  }
  if (!estimates.rows.empty()) {
    page.heading("Parameters");
    page.paragraph(answer_in_words(result));
    page.table(estimates);
  } else if (!values.empty()) {
    page.heading("Parameters");
    page.facts("The values of this run, in N, mm and MPa", values);
  }
}

}  // namespace mesofit::report
