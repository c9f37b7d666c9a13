#pragma once

#include <span>
#include <string>
#include <vector>

#include "workflows/job.hpp"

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

/// Each experiment's name with this ending.
[[nodiscard]] std::vector<std::string> files_of_experiments(const study::Study& study, const std::string& ending);

inline constexpr const char* materials_file = "materials.toml";

/// Adds the study's materials at these values to the result, and writes them to `materials_file`.
void report_materials(const Job& job, std::span<const double> values, report::Result& result);

/// Writes `<experiment>.csv`, and moves the picture into the result.
void keep_run(const std::filesystem::path& out, Response& response, report::Experiment& result);

/// The same for a run that was repeated for its fields. If that failed, `stored` serves, with a warning.
void keep_shown_run(const std::filesystem::path& out, Response& shown, Response& stored, report::Result& result,
                    std::size_t experiment);

}  // namespace mesofit::workflows
