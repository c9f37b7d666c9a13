#pragma once

#include <vector>

#include "models/fe_setup.hpp"
#include "study/scope.hpp"

namespace mesofit::study {

struct AggregateSource {
  /// It leaves the laws null.
  Recipe<models::Aggregates> recipe;
  /// Where the grading is written, or each given circle.
  std::vector<Location> places;
};

/// Reads the keys `grading`, `flatness`, `film` and `seed` of a mesoscale material, or its file of `aggregates`.
[[nodiscard]] AggregateSource read_aggregates(const Entry& material, Scope& scope);

}  // namespace mesofit::study
