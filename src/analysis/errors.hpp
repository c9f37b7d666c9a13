#pragma once

#include <span>

#include "analysis/summary/summary.hpp"
#include "inference/likelihood.hpp"
#include "study/study.hpp"

/// What `identify` and `fit` alike tell of the errors and of the study's values.
namespace mesofit::analysis {

/// What is believed of the errors if no data have told anything.
[[nodiscard]] CarriedErrors prior_errors(const study::Study& study);

[[nodiscard]] ErrorSummary errors_of(const study::Study& study, const inference::ErrorBudget& budget);

/// Sets the summary's errors, and each parameter's scatter between specimens. The parameters must have their estimates.
void set_errors(const study::Study& study, const inference::ErrorBudget& budget, Summary& summary);

/// Sets the study's values beside the end of the best fit's vector of observations, and finds those that it misses.
void set_values(const study::Study& study, const Eigen::VectorXd& observation, Summary& summary);

}  // namespace mesofit::analysis
