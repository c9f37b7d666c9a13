#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/summary/summary.hpp"
#include "study/study.hpp"

/// From the responses of the models to what is compared with the data, and shown.
namespace mesofit::analysis {

/// Why the response is of no use: its own failure, or that it does not span the comparison points. Else empty.
[[nodiscard]] std::string failure_of(const study::Experiment& experiment, const Response& response);

/// A usable response at the comparison points.
[[nodiscard]] std::vector<double> compared_values(const study::Comparison& comparison, const Response& response);

/// A curve's channels, points and measurements.
[[nodiscard]] CurveResult describe_comparison(const study::Comparison& comparison);

/// The part of a summary that needs no simulation: the priors and the measurements.
[[nodiscard]] Summary summary_of_study(const study::Study& study);

/// Sets peak, work and facts to their means over usable responses.
void set_means(const study::Experiment& experiment, std::span<const Response> responses, ExperimentResult& result);

/// As `set_means`, and adds the responses' curves and the distance of their mean from the data.
void set_runs(const study::Experiment& experiment, std::span<const Response> responses, ExperimentResult& result);

/// Each kind of warning that the responses of one experiment have, once.
[[nodiscard]] Findings model_warnings(int experiment, std::span<const Response> responses, ModelWarning::Among among);

/// Gives each experiment of the summary the channels and the picture of one run. There is a request and its stored
/// response for each. Pictures are not stored, so the runs are repeated if the evaluator keeps fields.
void show_runs(std::vector<Request> requests, std::span<const Response> stored, Evaluator& evaluator, Summary& summary);

}  // namespace mesofit::analysis
