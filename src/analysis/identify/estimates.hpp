#pragma once

#include <Eigen/Core>

#include "analysis/identify.hpp"
#include "analysis/plan.hpp"
#include "inference/identification.hpp"
#include "inference/planning.hpp"
#include "study/study.hpp"

/// Posteriors on their way from the unit cube to the parameters' own units.
namespace mesofit::analysis {

/// Has the draws, with their mean, standard deviation and interval.
[[nodiscard]] Estimate summary_of_draws(const stochastic::Distribution& prior, const Eigen::VectorXd& unit_draws);

/// The posterior with its checks, and the sizes of the errors.
void set_estimates(const study::Study& study, const inference::Identification& identification,
                   const inference::Validation& validation, IdentificationSummary& summary);

/// For a summary that has its forecast of all experiments together: the posterior to expect at the parameters' values,
/// and the correlation of the errors over the whole prior.
void set_expected_estimates(const study::Study& study, const inference::Planner& planner, PlanSummary& summary);

}  // namespace mesofit::analysis
