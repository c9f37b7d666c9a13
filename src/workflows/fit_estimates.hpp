#pragma once

#include "workflows/fit_runs.hpp"

namespace mesofit::workflows {

/// Simulates to both sides of the best point, and adds the parameters' estimates and covariance to the result, with
/// the warnings that they deserve.
void report_fitted_parameters(const Job& job, const Misfit& misfit, const FitRuns::Best& best, FitRuns& runs,
                              report::Result& result);

}  // namespace mesofit::workflows
