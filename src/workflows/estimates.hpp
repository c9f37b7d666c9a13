#pragma once

#include "learning/identification.hpp"
#include "report/result.hpp"
#include "study/study.hpp"

namespace mesofit::workflows {

/// Takes the posterior from the unit cube to the parameters' own units, and adds it to the result with the warnings
/// that it deserves.
void report_estimates(const study::Study& study, const learning::Identification& identification,
                      const Eigen::VectorXd& best_point, report::Result& result);

}  // namespace mesofit::workflows
