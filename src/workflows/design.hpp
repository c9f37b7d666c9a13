#pragma once

#include <Eigen/Core>
#include <vector>

#include "store/sample_files.hpp"
#include "workflows/job.hpp"

namespace mesofit::workflows {

struct Design {
  /// A row a sample, in the unit cube of the prior.
  Eigen::MatrixXd points;
  store::SampleTable table;
};

/// The parameters' values at a point of the unit cube.
[[nodiscard]] std::vector<double> values_at_point(const study::Study& study, const Eigen::VectorXd& point);

/// Evaluates the study's Latin hypercube, writes `samples.csv` and `samples.h5`, and adds the samples to the result.
/// If it is interrupted, the two files hold the samples that are finished. Throws RunError if fewer than
/// `least_usable` succeed.
[[nodiscard]] Design run_design(const Job& job, int least_usable, report::Result& result);

[[nodiscard]] int design_width(const study::Study& study);

}  // namespace mesofit::workflows
