#pragma once

#include <string>
#include <vector>

#include "analysis/each.hpp"
#include "analysis/fit.hpp"
#include "analysis/learn.hpp"
#include "analysis/plan.hpp"
#include "analysis/ranking.hpp"
#include "analysis/scatter.hpp"

/// Summaries as the terminal shows them.
namespace mesofit::report {

/// The estimates of a posterior, or else the parameters' values.
[[nodiscard]] std::string parameter_lines(const analysis::Summary& result);
/// A line for each experiment, whose peak and work may be the means of a design.
[[nodiscard]] std::string experiment_lines(const analysis::Summary& result, bool are_means = false);

[[nodiscard]] std::string fit_lines(const analysis::FitSummary& result);
[[nodiscard]] std::string batch_lines(const analysis::SpecimensSummary& result);
[[nodiscard]] std::string ranking_lines(const analysis::RankingSummary& result);
[[nodiscard]] std::string plan_lines(const analysis::PlanSummary& result);
[[nodiscard]] std::string scatter_lines(const analysis::ScatterSummary& result);
[[nodiscard]] std::string learning_lines(const analysis::LearningSummary& learning, const std::string& file);

[[nodiscard]] std::string derived_lines(const analysis::Summary& result);
/// The values beside the best fit's, the sizes of the errors, and the scatter between specimens.
[[nodiscard]] std::string error_lines(const analysis::Summary& result);
[[nodiscard]] std::string prediction_lines(const analysis::Summary& result);
/// For `check`, indented as the lines of an experiment.
[[nodiscard]] std::string measured_lines(const MeasuredFigures& figures);

}  // namespace mesofit::report
