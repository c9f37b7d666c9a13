#pragma once

#include <filesystem>

#include "learning/identification.hpp"
#include "learning/planning.hpp"
#include "report/result.hpp"
#include "study/study.hpp"

/// Posteriors on their way from the unit cube to the parameters' own units.
namespace mesofit::workflows {

[[nodiscard]] report::Identifiable identifiable_for(learning::Verdict verdict);

/// Has the draws, with their mean, standard deviation and interval.
[[nodiscard]] report::Estimate summary_of_draws(const stochastic::Distribution& prior,
                                                const Eigen::VectorXd& unit_draws);

/// Adds the posterior and the chain to the result, with the warnings that they deserve.
void report_estimates(const study::Study& study, const learning::Identification& identification,
                      const Eigen::VectorXd& best_point, report::Result& result);

/// To a result that has its plan, adds the posterior to expect at the parameters' values, and the correlation of the
/// errors over the whole prior.
void report_expected_estimates(const study::Study& study, const learning::Planner& planner, report::Result& result);

/// `posterior.csv` or `chain.csv` for these two sources, unless an experiment has that name.
[[nodiscard]] std::string draws_file_name(const study::Study& study, const std::string& source);

/// Writes both files, from a result that has the estimates.
void write_draws(const study::Study& study, const report::Result& result, const std::filesystem::path& out);

}  // namespace mesofit::workflows
