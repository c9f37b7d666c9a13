#include "core/channels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/error.hpp"

namespace mesofit {

void Channels::add(std::string name, std::vector<double> column) {
  names.push_back(std::move(name));
  columns.push_back(std::move(column));
}

void Channels::add_quotient(std::string name, std::string_view of, double divisor) {
  std::vector<double> values = column(of);
  for (double& value : values) {
    value /= divisor;
  }
  add(std::move(name), std::move(values));
}

bool Channels::has(std::string_view name) const {
  return std::ranges::find(names, name) != names.end();
}

const std::vector<double>& Channels::column(std::string_view name) const {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw SimulationFailure(fmt::format("the simulation has no channel \"{}\"", name));
  }
  return columns[found - names.begin()];
}

std::string channel_unit(std::string_view name) {
  const bool is_component = name.size() == 9 && name.find_first_not_of("xyz", 7) == std::string_view::npos;
  if (name == "pressure" || name == "stress_difference" || (is_component && name.starts_with("stress_"))) {
    return "MPa";
  }
  return is_component && name.starts_with("strain_") ? "1" : required_unit(name);
}

std::string unit_of_work(std::string_view x, std::string_view y) {
  std::vector units{channel_unit(y), channel_unit(x)};
  if (std::ranges::count(units, "") > 0) {
    return "";
  }
  std::erase(units, "1");
  return fmt::format("{}", fmt::join(units, " "));
}

std::string required_unit(std::string_view name) {
  if (name.ends_with("force")) {
    return "N";
  }
  if (name.ends_with("displacement") || name == "cmod") {
    return "mm";
  }
  if (name.ends_with("stress")) {
    return "MPa";
  }
  return name.ends_with("strain") ? "1" : "";
}

}  // namespace mesofit
