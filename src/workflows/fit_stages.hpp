#pragma once

#include "workflows/design.hpp"
#include "workflows/fit_runs.hpp"

namespace mesofit::workflows {

/// Searches stage after stage, each from the values that the last has left (Adley, Frank and Danielson 2012, section
/// 4.8). A study without stages has one, with everything.
///
/// `runs` is for all experiments. Its best is the last stage's at the end, unless that failed. Twice as many sets of
/// the budget are left as there are parameters. Sets what the result says of the search.
void search_in_stages(const Job& job, const Design& design, FitRuns& runs, report::Result& result);

}  // namespace mesofit::workflows
