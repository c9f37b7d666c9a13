#include "study/toml/scope.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace mesofit::study {

std::vector<std::string> Variables::names() const {
  std::vector<std::string> result;
  for (const Parameter& parameter : parameters) {
    result.push_back(parameter.name);
  }
  result.insert(result.end(), constant_names.begin(), constant_names.end());
  return result;
}

Scope::Scope(const Variables& variables, std::string mesh_key)
    : variables_(variables), mesh_key_(std::move(mesh_key)), used_(variables.parameters.size()) {
  const std::vector<std::string> names = variables.names();
  settings_["parameters"] = fmt::format("{}", fmt::join(names.begin(), names.begin() + used_.size(), " "));
}

void Scope::use(std::size_t variable) {
  if (variable < used_.size()) {
    used_[variable] = true;
    return;
  }
  const std::size_t constant = variable - used_.size();
  settings_["constants." + variables_.constant_names[constant]] = fmt::format("{}", variables_.constants[constant]);
}

void Scope::use_all() {
  for (std::size_t variable = 0; variable < used_.size() + variables_.constants.size(); ++variable) {
    use(variable);
  }
}

Expression Scope::expression(const Entry& entry, const std::vector<std::string>& more) {
  std::vector<std::string> names = variables_.names();
  const std::size_t own = names.size();
  names.insert(names.end(), more.begin(), more.end());
  Expression result(entry.text(), names, entry.where());
  for (const std::size_t variable : result.used()) {
    if (variable < own) {
      use(variable);
    }
  }
  return result;
}

Recipe<double> Scope::number(const Entry& entry) {
  if (!entry.is_text()) {
    return number_or(std::nullopt, entry.number());
  }
  return numbers_[&entry.node()] = [formula = expression(entry), constants = variables_.constants,
                                    where = entry.where()](std::span<const double> parameters) {
    std::vector<double> values(parameters.begin(), parameters.end());
    values.insert(values.end(), constants.begin(), constants.end());
    const double value = formula(values);
    if (!std::isfinite(value)) {
      throw InputError(where, "the expression has no finite value", "correct it, or narrow the parameters' ranges");
    }
    return value;
  };
}

Recipe<double> Scope::variable(const std::string& name) {
  const std::vector<std::string> names = variables_.names();
  const auto index = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  use(index);
  if (index >= used_.size()) {
    return number_or(std::nullopt, variables_.constants.at(index - used_.size()));
  }
  return [index](std::span<const double> parameters) { return parameters[index]; };
}

void Scope::note_unit(const Entry& entry, const std::string& unit) {
  if (entry.is_text()) {
    units_.try_emplace(std::string(trimmed(entry.text())), unit);
  }
}

Recipe<double> Scope::number_read_from(const Entry& entry) const {
  const auto found = numbers_.find(&entry.node());
  return found == numbers_.end() ? nullptr : found->second;
}

Recipe<double> Scope::positive_number(const Entry& entry) {
  return [recipe = number(entry), where = entry.where()](std::span<const double> parameters) {
    const double value = recipe(parameters);
    if (value <= 0) {
      throw InputError(where, fmt::format("the value is {:.6g}", value), "keep it above 0");
    }
    return value;
  };
}

Recipe<double> Scope::number_or(const std::optional<Entry>& entry, double otherwise) {
  return entry ? number(*entry) : [otherwise](std::span<const double> /*parameters*/) { return otherwise; };
}

std::string Scope::definition() const {
  std::string text;
  for (const auto& [key, value] : settings_) {
    text += fmt::format("{} = {}\n", key, value);
  }
  return text;
}

}  // namespace mesofit::study
