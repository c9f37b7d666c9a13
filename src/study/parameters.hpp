#pragma once

#include <map>
#include <optional>
#include <string>

#include "study/scope.hpp"

namespace mesofit::study {

inline constexpr int most_parameters = 100;

/// Reads [parameters], if there is such a table. `values` replace those of the file.
[[nodiscard]] Variables read_parameters(const std::optional<Entry>& table, const std::map<std::string, double>& values);

/// Calls `attempt` at the nominal values, at the prior's corners, along its axes and at random points within.
/// If it throws InputError, so does this, and adds the values that are to blame.
void try_over_prior(const std::vector<Parameter>& parameters, const Recipe<void>& attempt);

}  // namespace mesofit::study
