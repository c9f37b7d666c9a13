#include "study/settings/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/text.hpp"
#include "study/settings/priors.hpp"

namespace mesofit::study {
namespace {

Parameter read_parameter(const Entry& entry) {
  Parameter parameter{entry.name(), read_prior(entry)};
  const stochastic::Distribution& prior = parameter.prior;
  parameter.value = prior.quantile(0.5);
  if (const auto value = entry.find("value")) {
    parameter.value = value->number();
    if (parameter.value < prior.lower() || parameter.value > prior.upper()) {
      value->refuse(fmt::format("{} lies outside the range", parameter.value),
                    fmt::format("keep it from {} to {}, or widen the range", prior.lower(), prior.upper()));
    }
  }
  if (const auto unit = entry.find("unit")) {
    parameter.unit = unit->text();
  }
  return parameter;
}

/// Points of the unit cube. Constants are mostly monotonic in each parameter, and then the corners settle it.
std::vector<std::vector<double>> probe_points(int dimensions) {
  constexpr int most_corner_dimensions = 9;
  constexpr int ticks = 16;
  constexpr int random_points = 200;
  Random random(derive_seed(0, "probes"));
  std::vector<std::vector<double>> points;
  for (int corner = 0; corner < 1 << std::min(dimensions, most_corner_dimensions); ++corner) {
    std::vector<double>& point = points.emplace_back();
    for (int axis = 0; axis < dimensions; ++axis) {
      point.push_back(axis < most_corner_dimensions ? (corner >> axis) & 1 : random.index(2));
    }
  }
  for (int axis = 0; axis < dimensions; ++axis) {
    for (int tick = 0; tick <= ticks; ++tick) {
      points.emplace_back(dimensions, 0.5)[axis] = static_cast<double>(tick) / ticks;
    }
  }
  for (int i = 0; i < random_points && dimensions > 0; ++i) {
    std::ranges::generate(points.emplace_back(dimensions), [&] { return random.uniform(); });
  }
  return points;
}

/// The values at a probe point. Tails that fade out share one reach, since no sample lies far out in several at once.
std::vector<double> probe_values(const std::vector<Parameter>& parameters, std::vector<double> point) {
  constexpr double reach = 3.09;  // the normal score beyond which a thousandth lies
  std::vector<double> scores(point.size());
  double squares = 0;
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (const auto& prior = parameters[i].prior; point[i] < 0.5 ? !prior.is_cut_below() : !prior.is_cut_above()) {
      scores[i] = std::clamp(stochastic::normal_quantile(point[i]), -reach, reach);
      squares += scores[i] * scores[i];
    }
  }
  const double shrinking = reach / std::max(reach, std::sqrt(squares));
  for (std::size_t i = 0; i < point.size(); ++i) {
    point[i] = parameters[i].prior.quantile(scores[i] == 0 ? point[i] : stochastic::normal_cdf(shrinking * scores[i]));
  }
  return point;
}

std::optional<InputError> error_of(const Recipe<void>& attempt, std::span<const double> values) {
  try {
    attempt(values);
    return std::nullopt;
  } catch (const InputError& error) {
    return error;
  }
}

/// Puts back the nominal value of every parameter that the error does not need, and names the others.
[[noreturn]] void blame(const std::vector<Parameter>& parameters, const Recipe<void>& attempt,
                        std::vector<double> values) {
  std::vector<std::string> culprits;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double suspect = std::exchange(values[i], parameters[i].value);
    if (!error_of(attempt, values)) {
      values[i] = suspect;
      culprits.push_back(fmt::format("{} = {:.6g}", parameters[i].name, suspect));
    }
  }
  const InputError error = error_of(attempt, values).value();
  const bool all_are_cut = std::ranges::all_of(
      parameters, [](const Parameter& each) { return each.prior.is_cut_below() && each.prior.is_cut_above(); });
  throw InputError(error.where(), fmt::format("{} at {}", error.cause(), fmt::join(culprits, ", ")),
                   fmt::format("{}, all over the ranges in [parameters]{}", error.remedy(),
                               all_are_cut ? "" : "; min and max cut off a distribution's tails"));
}

}  // namespace

Variables read_parameters(const std::optional<Entry>& table) {
  Variables variables;
  for (const Entry& entry : table ? table->members() : std::vector<Entry>{}) {
    if (!Expression::is_free_name(entry.name())) {
      entry.refuse("an expression cannot use this name",
                   "use letters, digits and _, begin with a letter, and avoid pi and the names of functions");
    }
    if (entry.is_table()) {
      variables.parameters.push_back(read_parameter(entry));
    } else {
      variables.constant_names.push_back(entry.name());
      variables.constants.push_back(entry.number());
    }
    if (variables.parameters.size() > most_parameters) {
      entry.refuse(fmt::format("there are more than {} parameters", most_parameters), "make some of them constants");
    }
  }

  return variables;
}

void set_value(Variables& variables, const std::string& name, double value) {
  const std::vector<std::string> names = variables.names();
  const std::size_t index = std::ranges::find(names, name) - names.begin();
  if (index == names.size()) {
    throw InputError({.key = "--set"}, fmt::format("\"{}\" is not a parameter", name), suggestion(name, names));
  }
  const std::size_t count = variables.parameters.size();
  (index < count ? variables.parameters[index].value : variables.constants[index - count]) = value;
}

void try_over_prior(const std::vector<Parameter>& parameters, const Recipe<void>& attempt) {
  attempt(nominal_values(parameters));
  for (const std::vector<double>& point : probe_points(static_cast<int>(parameters.size()))) {
    if (const std::vector<double> values = probe_values(parameters, point); error_of(attempt, values)) {
      blame(parameters, attempt, values);
    }
  }
}

}  // namespace mesofit::study
