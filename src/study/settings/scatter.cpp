#include "study/settings/scatter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/text.hpp"
#include "study/data/measured_data.hpp"
#include "study/data/tables.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

/// Makes the variable a parameter whose range is that of `values`.
GivenValues give_values(const std::string& name, std::vector<double> values, Variables& variables) {
  constexpr double widest_linear_ratio = 10;
  const auto [min, max] = std::ranges::minmax(values);
  const double top = min < max ? max : std::nextafter(max, HUGE_VAL);
  const Parameter parameter{name,
                            min > 0 && max > widest_linear_ratio * min ? stochastic::Distribution::log_uniform(min, top)
                                                                       : stochastic::Distribution::uniform(min, top),
                            values[values.size() / 2]};

  auto& names = variables.constant_names;
  if (const auto constant = std::ranges::find(names, name); constant != names.end()) {
    variables.constants.erase(variables.constants.begin() + (constant - names.begin()));
    names.erase(constant);
    variables.parameters.push_back(parameter);
  }
  const auto place = std::ranges::find(variables.parameters, name, &Parameter::name);
  *place = parameter;
  return {static_cast<int>(place - variables.parameters.begin()), std::move(values)};
}

std::vector<double> read_sweep_values(const Entry& entry) {
  constexpr std::size_t most_values = 50;
  std::vector<double> values;
  for (const Entry& item : entry.items()) {
    if (std::ranges::count(values, item.number()) > 0) {
      item.refuse(fmt::format("{} is there twice", item.number()), "leave out one");
    }
    values.push_back(item.number());
  }
  std::ranges::sort(values);
  if (values.size() < 2 || values.size() > most_values || !std::isfinite(values.back() - values.front())) {
    entry.refuse("these values make no sweep", fmt::format("list from 2 to {} of them", most_values));
  }
  return values;
}

void read_sweep(const Entry& sweep, bool applies, Variables& variables, Study& study) {
  const std::vector<Entry> members = sweep.members();
  if (members.size() != 1) {
    sweep.refuse("a sweep is over one constant", "write it as sweep = { length = [4, 8, 16] }");
  }
  const Entry& entry = members[0];
  if (const std::vector<std::string> names = variables.names(); std::ranges::count(names, entry.name()) == 0) {
    entry.refuse(fmt::format("\"{}\" is not under [parameters]", entry.name()),
                 nearest_word(entry.name(), names)
                     ? suggestion(entry.name(), names)
                     : "add it there as a constant, and write its name in quotes where the value is to change");
  }
  const std::vector<double> values = read_sweep_values(entry);
  if (!applies) {
    return;
  }
  if (values.size() * study.samples > most_samples) {
    entry.refuse(fmt::format("{} values of {} samples each are more than {} samples", values.size(), study.samples,
                             most_samples),
                 "use fewer of either");
  }
  study.scatter.sweep = give_values(entry.name(), values, variables);
}

void read_draws(const Entry& source, Variables& variables, Study& study) {
  labdata::Table table = read_rows(source, study.input_files, {}, &study.notices);
  const std::vector<std::string> names = variables.names();
  const std::string swept = study.scatter.sweep ? variables.parameters[study.scatter.sweep->parameter].name : "";
  std::vector<std::string> drawn;
  std::vector<std::vector<double>> draws;
  std::vector<std::string> unused;
  // Names that differ in letter case are different parameters, so a column goes by its exact name.
  for (int number = 1; const labdata::Column& column : table.columns) {
    if (std::ranges::count(drawn, column.name) > 0) {
      throw InputError(table.top(), fmt::format("two columns are called \"{}\"", column.name), "leave out one");
    }
    if (column.name == swept || std::ranges::count(names, column.name) == 0) {
      unused.push_back(column.heading);
    } else if (column.heading != column.name) {
      throw InputError(table.top(), fmt::format("the column \"{}\" has a unit", column.heading),
                       "give the values as the study uses them, under the bare name");
    } else {
      draws.push_back(table.values(number, column.name, "", {}, labdata::Tolerating::nothing));
      drawn.push_back(column.name);
    }
    ++number;
  }
  if (drawn.empty()) {
    throw InputError(table.top(), "no column has the name of a parameter or constant of the study",
                     "head each column with its name under [parameters]");
  }
  std::vector<std::vector<double>*> lists(draws.size());
  std::ranges::transform(draws, lists.begin(), [](std::vector<double>& values) { return &values; });
  table.drop_rows_with_gaps(lists);
  for (std::size_t i = 0; i < drawn.size(); ++i) {
    study.scatter.draws.push_back(give_values(drawn[i], std::move(draws[i]), variables));
  }
  if (variables.parameters.size() > most_parameters) {
    source.refuse(fmt::format("this makes more than {} parameters", most_parameters), "leave out some columns");
  }

  study.scatter.draws_file = table.file;
  study.notices.insert(study.notices.end(), table.notices.begin(), table.notices.end());
  study.notices.push_back(fmt::format(
      "{}: the values of {} are drawn from its {} rows.{}", table.file, fmt::join(drawn, ", "), table.lines.size(),
      unused.empty() ? "" : fmt::format(" These columns are not used: {}.", fmt::join(unused, ", "))));
}

}  // namespace

void read_scatter(const std::optional<Entry>& table, bool applies, Variables& variables, Study& study) {
  if (!table) {
    return;
  }
  table->allow({"sweep", "draws", "precision"});
  if (const auto precision = table->find("precision")) {
    study.scatter.precision = read_share(*precision, "the mean");
  }
  if (const auto sweep = table->find("sweep")) {
    read_sweep(*sweep, applies, variables, study);
  }
  const auto draws = table->find("draws");
  if (draws) {
    // The file may be yet to come from `identify`, so other commands check only its keys.
    std::ignore = file_of(*draws).path();
  }
  if (draws && applies) {
    read_draws(*draws, variables, study);
  }
  study.scatter.changes_parameters = draws || table->find("sweep");
}

void check_correlations_of_scatter(const Entry& correlations, const Study& study) {
  const auto count = static_cast<int>(study.parameters.size());
  const Eigen::MatrixXd correlation = study.copula.correlation(count);
  for (int given = 0; given < count; ++given) {
    for (int other = 0; other < count && study.scatter.gives(given); ++other) {
      if (!study.scatter.gives(other) && std::abs(correlation(given, other)) > 1e-3) {
        correlations.refuse(fmt::format("[scatter] gives the values of {}, so {} cannot be correlated with it",
                                        study.parameters[given].name, study.parameters[other].name),
                            "leave out that correlation");
      }
    }
  }
}

}  // namespace mesofit::study
