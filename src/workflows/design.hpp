#pragma once

#include <Eigen/Core>
#include <vector>

#include "store/sample_files.hpp"
#include "workflows/design_plan.hpp"
#include "workflows/job.hpp"

namespace mesofit::workflows {

struct Design {
  /// A row a sample, in the unit cube of the prior.
  Eigen::MatrixXd points;
  store::SampleTable table;
};

/// The samples whose every experiment has a stored response, for the requests of `design_requests`.
[[nodiscard]] store::SampleTable stored_samples(const Job& job, std::span<const Request> requests);

/// Evaluates the study's Latin hypercube, writes `samples.csv` and `samples.h5`, and adds the samples to the result.
/// If it ends early, the two files hold the samples that are finished. Throws RunError if fewer than
/// `least_usable` succeed.
[[nodiscard]] Design run_design(const Job& job, int least_usable, report::Result& result);

}  // namespace mesofit::workflows
