#include "study/data/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stochastic/sample_summary.hpp"
#include "study/data/measured_data.hpp"
#include "study/settings/free_softening.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

/// The variables are the parameters and constants, the derived quantities, and each experiment's peak and work.
void read_value_expression(const Entry& entry, const Variables& variables, const Study& study, Value& value) {
  Scope scope(variables);
  std::vector<std::string> names = variables.names();
  std::vector<Recipe<double>> recipes(names.size());
  std::ranges::transform(names, recipes.begin(), [&](const std::string& name) { return scope.variable(name); });
  for (const Derived& derived : study.derived) {
    names.push_back(derived.name);
    recipes.push_back(derived.value);
  }
  const int first_outcome = static_cast<int>(names.size());
  for (const Experiment& experiment : study.experiments) {
    names.insert(names.end(), {plain_name_of(experiment.name) + ".peak", plain_name_of(experiment.name) + ".work"});
  }
  const Expression formula(entry.text(), names, entry.where());
  if (formula.used().empty()) {
    entry.refuse("this depends on nothing that could be found",
                 R"(write an expression of parameters, or one such as "NAME.peak")");
  }

  // For each outcome that is used, the place of its curve.
  std::map<int, std::size_t> curve_of;
  for (const int variable : formula.used()) {
    if (variable < first_outcome) {
      continue;
    }
    const Experiment& experiment = study.experiments[(variable - first_outcome) / 2];
    if (value.experiments.empty() || value.experiments.back() != experiment.name) {
      value.experiments.push_back(experiment.name);
    }
    curve_of[variable] = value.experiments.size() - 1;
    value.is_predicted = value.is_predicted || experiment.is_predicted;
    value.is_peak = trimmed(value.text) == names[variable] && names[variable].ends_with(".peak");
  }
  if (value.is_predicted && value.experiments.size() > 1) {
    entry.refuse("a value of an experiment that is predicted cannot be of another one too", "give each its own value");
  }
  value.of = [formula, recipes, curve_of, first_outcome, count = names.size()](std::span<const double> parameters,
                                                                               std::span<const Curve> curves) {
    std::vector<double> numbers(count);
    for (const int variable : formula.used()) {
      if (variable >= first_outcome) {
        const Curve& curve = curves[curve_of.at(variable)];
        numbers[variable] = (variable - first_outcome) % 2 == 0 ? peak(curve) : work(curve);
        continue;
      }
      try {
        numbers[variable] = recipes[variable](parameters);
      } catch (const InputError&) {
        return std::nan("");
      }
    }
    return formula(numbers);
  };
}

/// A scatter that is estimated from few specimens is widened so that the mean's 90 % interval is Student's.
double read_value_width(const Entry& entry, const Value& value) {
  if (const auto given = entry.find("std")) {
    const Noise noise = read_noise(entry, "std");
    if (noise.for_peak(std::abs(value.mean())) == 0) {
      given->refuse("a share of a value of zero is no width", "give a standard deviation without quotes");
    }
    return noise.for_peak(std::abs(value.mean()));
  }
  const auto count = static_cast<double>(value.measured.size());
  const auto [lowest, highest] = std::ranges::minmax(value.measured);
  if (count < 3 || lowest == highest) {
    entry.refuse("nothing says how far this value may be off",
                 "add std, the standard deviation of one measurement, or list three or more that differ");
  }
  const stochastic::Estimated mean = stochastic::summarise_sample(value.measured).mean;
  return std::sqrt(count) * (mean.limits[1] - mean.value) / stochastic::normal_95;
}

}  // namespace

std::vector<Value> read_values(const Entry& document, const Variables& variables, const Study& study) {
  std::vector<Value> values;
  for (const Entry& entry : document.items_of("values")) {
    entry.allow({"of", "measured", "std"});
    Value value{.where = entry.where(), .text = entry.at("of").text()};
    read_value_expression(entry.at("of"), variables, study, value);
    for (const Entry& item : entry.at("measured").items()) {
      value.measured.push_back(item.number());
      if (value.is_peak && item.number() <= 0) {
        item.refuse("a peak is the largest absolute value of its curve, and so positive", "leave out the sign");
      }
    }
    value.std = read_value_width(entry, value);
    try_over_prior(study.parameters, [&](std::span<const double> parameters) {
      if (value.experiments.empty() && !std::isfinite(value.of(parameters, {}))) {
        entry.at("of").refuse("the expression has no finite value", "correct it, or narrow the parameters' ranges");
      }
    });
    values.push_back(std::move(value));
  }
  return values;
}

bool is_in_values(const Study& study, int parameter) {
  const std::vector<double> nominal = nominal_values(study.parameters);
  std::vector<double> other = nominal;
  other[parameter] = study.parameters[parameter].prior.quantile(0.37);
  return std::ranges::any_of(study.values, [&](const Value& value) {
    const std::vector<Curve> curves(value.experiments.size(), {{0, 1}, {0, 1}});
    return value.of(nominal, curves) != value.of(other, curves);
  });
}

}  // namespace mesofit::study
