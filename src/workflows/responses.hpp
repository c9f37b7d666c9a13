#pragma once

#include <span>
#include <string>
#include <vector>

#include "report/result.hpp"
#include "study/study.hpp"

/// From responses to what is compared and reported.
namespace mesofit::workflows {

/// Why the response is of no use: its own failure, or that it does not span the comparison points. Else empty.
[[nodiscard]] std::string failure_of(const study::Experiment& experiment, const Response& response);

/// A usable response at the comparison points.
[[nodiscard]] std::vector<double> compared_values(const study::Comparison& comparison, const Response& response);

/// The part of a result that needs no simulation.
[[nodiscard]] report::Result describe_study(const study::Study& study);

/// Sets peak, work and facts to their means over usable responses.
void report_means(const study::Experiment& experiment, std::span<const Response> responses, report::Experiment& result);

/// As `report_means`, and adds the responses' curves and the distance of their mean from the data.
void report_runs(const study::Experiment& experiment, std::span<const Response> responses, report::Experiment& result);

/// Each kind of warning once, with the number of `responses` that have it. `what` names them: `samples`.
void report_warnings(const study::Experiment& experiment, std::span<const Response> responses, std::string_view what,
                     std::vector<Warning>& warnings);

/// The mean of usable responses at the comparison points.
[[nodiscard]] std::vector<double> mean_values(const study::Comparison& comparison, std::span<const Response> responses);

/// Writes `<experiment>.csv`, and moves the picture into the result.
void keep_run(const std::filesystem::path& out, Response& response, report::Experiment& result);

/// The same for a run that was repeated for its fields. If that failed, `stored` serves, with a warning.
void keep_shown_run(const std::filesystem::path& out, Response& shown, Response& stored, report::Result& result,
                    std::size_t experiment);

}  // namespace mesofit::workflows
