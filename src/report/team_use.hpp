#pragma once

#include <algorithm>

#include "report/result.hpp"

namespace mesofit::report {

/// The share of the teams' time that went into simulations, from the start of the first to the end of the last.
/// There must be one.
[[nodiscard]] inline double busy_share(const Result& result) {
  double busy = 0;
  double first = result.shifts[0].begin;
  for (const Shift& shift : result.shifts) {
    busy += shift.end - shift.begin;
    first = std::min(first, shift.begin);
  }
  return busy > 0 ? busy / (result.cost.teams * (result.shifts.back().end - first)) : 0;
}

}  // namespace mesofit::report
