#pragma once

#include "workflows/fit_runs.hpp"

namespace mesofit::workflows {

/// How the residuals of the best fit change when the experiments that have a finer mesh run on that. Nothing if none
/// has one, or with a warning if a run fails.
[[nodiscard]] std::optional<Eigen::VectorXd> change_on_finer_meshes(const Job& job, const FitRuns& runs,
                                                                    const FitRuns::Best& best, report::Result& result);

}  // namespace mesofit::workflows
