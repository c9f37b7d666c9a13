#pragma once

#include "workflows/design.hpp"

/// What the user is told of the samples that failed.
namespace mesofit::workflows {

/// Writes `failed/sample-N.log` for the first thousand, in place of those of an earlier command.
void write_failure_logs(const Job& job, const store::SampleTable& table);

/// Throws RunError if fewer than `least_usable` samples have succeeded.
void require_usable(const Job& job, const Design& design, int least_usable);

/// Warns that samples failed, and if they gather in a part of the prior.
void warn_of_failures(const Job& job, const Design& design, report::Result& result);

/// Warns if samples failed where the posterior lies. `draws` has a row for each, in the unit cube.
void warn_of_failures_near(const Eigen::MatrixXd& draws, const Design& design, report::Result& result);

}  // namespace mesofit::workflows
