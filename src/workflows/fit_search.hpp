#pragma once

#include "workflows/design.hpp"
#include "workflows/fit_runs.hpp"

namespace mesofit::workflows {

[[nodiscard]] bool has_only_formulas(const study::Study& study);

/// The study's own, or else the default for its models.
[[nodiscard]] int fit_budget(const study::Study& study);
[[nodiscard]] int fit_population(const study::Study& study);

/// The samples that earlier commands have left in the folder. It simulates nothing.
[[nodiscard]] Design stored_design(const Job& job);

/// Leaves the best point in `runs`, and twice as many sets of the budget as there are parameters. Sets `converged` and
/// what the result says of the start.
void search_best_fit(const Job& job, const Design& design, const Misfit& misfit, FitRuns& runs, report::Result& result);

}  // namespace mesofit::workflows
