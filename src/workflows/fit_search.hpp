#pragma once

#include "workflows/design.hpp"
#include "workflows/fit_runs.hpp"

namespace mesofit::workflows {

[[nodiscard]] bool has_only_formulas(const study::Study& study);

/// The study's own, or else the default for its models.
[[nodiscard]] int fit_budget(const study::Study& study);
[[nodiscard]] int fit_population(const study::Study& study, int dimensions, int budget);

/// The samples that earlier commands have left in the folder. It simulates nothing.
[[nodiscard]] Design stored_design(const Job& job);

struct SearchPlan {
  Chart chart;
  std::vector<double> start;
  /// In sets of values.
  int budget = 0;
};

/// Leaves the best point in `runs`, and tells whether it ended within its budget. If there is a `design`, it begins
/// with that, and sets what the result says of the start.
[[nodiscard]] bool search_best_fit(const Job& job, const SearchPlan& plan, const Design* design, FitRuns& runs,
                                   report::Result& result);

}  // namespace mesofit::workflows
