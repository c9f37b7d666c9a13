#include <fmt/format.h>

#include "report/findings.hpp"
#include "report/numbers.hpp"
#include "report/sections.hpp"

namespace mesofit::report {
namespace {

/// `Em, ftm and Gm`, or their number if they are many. Empty if there is none.
std::string names_with_verdict(const Result& result, Identifiable verdict) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> names;
  for (const Parameter& parameter : result.parameters) {
    if (parameter.posterior && parameter.posterior->identifiable == verdict) {
      names.push_back(parameter.name);
    }
  }
  if (names.size() > most_named) {
    return counted(names.size(), "parameter");
  }
  if (names.size() < 2) {
    return names.empty() ? "" : names[0];
  }
  return fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

std::string answer_in_words(const Result& result) {
  if (outside_model(result) != nullptr) {
    return "The model cannot produce the measured curves, so these numbers only show where the networks were pushed. "
           "Do not quote them.";
  }
  const std::string yes = names_with_verdict(result, Identifiable::yes);
  const std::string weakly = names_with_verdict(result, Identifiable::weakly);
  const std::string no = names_with_verdict(result, Identifiable::no);
  std::string text = yes.empty() ? "The data pin down no parameter." : fmt::format("The data identify {}.", yes);
  text += weakly.empty() ? "" : fmt::format(" They narrow {} only weakly.", weakly);
  text += no.empty() ? "" : fmt::format(" They say next to nothing about {}.", no);
  return text;
}

Table::Cell verdict_cell(const Estimate& posterior) {
  const std::string width = percent(posterior.relative_width) + " of the prior's width";
  switch (posterior.identifiable) {
    case Identifiable::yes:
      return {"Identified", "narrowed to " + width};
    case Identifiable::weakly:
      return {"Weakly identified", "still " + width};
    default:
      return {"Not identifiable", "the numbers repeat the prior"};
  }
}

Table::Cell prior_cell(const Parameter& parameter) {
  return {typeset(significant(parameter.min, 6)) + " to " + typeset(significant(parameter.max, 6)),
          parameter.logarithmic ? "log-uniform" : ""};
}

Table estimates_table(const Result& result) {
  Table table{
      .caption =
          "The estimate is the mean of the posterior, with its standard deviation. The best fit is the one set "
          "of values whose curves come closest to the data. Units are the study's: N, mm and MPa.",
      .columns = {{"Parameter", false}, {"Estimate"}, {"90 % interval"}, {"Best fit"}, {"Prior"}, {"Verdict", false}}};
  const bool is_void = outside_model(result) != nullptr;
  for (const Parameter& parameter : result.parameters) {
    if (!parameter.posterior) {
      continue;
    }
    const RoundedEstimate numbers = rounded(*parameter.posterior);
    table.rows.push_back({{parameter.name},
                          {typeset(numbers.estimate) + " ± " + typeset(numbers.std)},
                          {typeset(numbers.lower) + " to " + typeset(numbers.upper)},
                          {typeset(numbers.best_fit)},
                          prior_cell(parameter),
                          is_void ? Table::Cell{"Not to be believed"} : verdict_cell(*parameter.posterior)});
  }
  return table;
}

}  // namespace

void add_parameters(Document& page, const Result& result) {
  const Table estimates = estimates_table(result);
  Facts values;
  for (const Parameter& parameter : result.parameters) {
    if (parameter.value) {
      values.emplace_back(parameter.name, typeset(significant(*parameter.value, 6)));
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
