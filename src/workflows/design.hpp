#pragma once

#include <Eigen/Core>
#include <vector>

#include "store/sample_files.hpp"
#include "workflows/job.hpp"

namespace mesofit::workflows {

struct Design {
  /// A row a sample, in the unit cube of the prior.
  Eigen::MatrixXd points;
  /// The samples that are finished.
  store::SampleTable table;
  /// Those of them that the store had.
  int reused = 0;

  [[nodiscard]] bool is_complete() const { return table.rows.size() == points.rows(); }
};

/// The samples whose every experiment has a stored response, for the requests of `design_requests`.
[[nodiscard]] store::SampleTable stored_samples(const Job& job, std::span<const Request> requests);

/// Writes `samples.csv`, `samples.h5` and the logs of the failures.
void write_design(const Job& job, const store::SampleTable& table);

/// Adds the rows to the result's samples and cost.
void report_samples(const store::SampleTable& table, report::Result& result);

/// Adds rows to the design, evaluates them, and writes `samples.csv` and `samples.h5`. If it ends early, the two files
/// hold the samples that are finished. `activity` names them in progress messages.
void extend_design(const Job& job, const Eigen::MatrixXd& points, std::string_view activity, Design& design);

/// The study's own design. Throws RunError if fewer than `least_usable` samples succeed.
[[nodiscard]] Design first_design(const Job& job, int least_usable);

/// Adds the samples to the result, with what there is to say of those that failed.
void report_design(const Job& job, const Design& design, report::Result& result);

/// The last two in one.
[[nodiscard]] Design run_design(const Job& job, int least_usable, report::Result& result);

}  // namespace mesofit::workflows
