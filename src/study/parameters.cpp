#include "study/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/text.hpp"

namespace mesofit::study {
namespace {

Parameter read_parameter(const Entry& entry) {
  entry.allow({"min", "max", "scale", "value"});
  const double min = entry.at("min").number();
  const double max = entry.at("max").number();
  if (min >= max) {
    entry.refuse(fmt::format("min ({}) is not below max ({})", min, max),
                 min == max ? fmt::format("for a constant, write {} = {}", entry.name(), min) : "swap them");
  }
  if (!std::isfinite(max - min)) {
    entry.refuse("the range is too wide for a number", "narrow it");
  }
  const auto scale = entry.find("scale");
  const bool logarithmic = scale && scale->one_of({"linear", "log"}) == "log";
  if (logarithmic && min <= 0) {
    entry.refuse(fmt::format("a logarithmic scale cannot start at {}", min), "give a min above 0, or leave out scale");
  }

  using stochastic::Distribution;
  Parameter parameter{entry.name(),
                      logarithmic ? Distribution::log_uniform(min, max) : Distribution::uniform(min, max)};
  parameter.value = parameter.prior.quantile(0.5);
  if (const auto value = entry.find("value")) {
    parameter.value = value->number();
    if (parameter.value < min || parameter.value > max) {
      value->refuse(fmt::format("{} lies outside the range", parameter.value),
                    fmt::format("keep it from {} to {}, or widen the range", min, max));
    }
  }
  return parameter;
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
  throw InputError(error.where(), fmt::format("{} at {}", error.cause(), fmt::join(culprits, ", ")),
                   fmt::format("{}, all over the ranges in [parameters]", error.remedy()));
}

}  // namespace

Variables read_parameters(const std::optional<Entry>& table, const std::map<std::string, double>& values) {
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
  for (const auto& [name, value] : values) {
    set_value(variables, name, value);
  }
  return variables;
}

void try_over_prior(const std::vector<Parameter>& parameters, const Recipe<void>& attempt) {
  attempt(nominal_values(parameters));
  for (std::vector<double>& point : probe_points(static_cast<int>(parameters.size()))) {
    for (std::size_t i = 0; i < point.size(); ++i) {
      point[i] = parameters[i].prior.quantile(point[i]);
    }
    if (error_of(attempt, point)) {
      blame(parameters, attempt, point);
    }
  }
}

}  // namespace mesofit::study
