#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "store/output_folder.hpp"
#include "workflows/job.hpp"

/// What the commands write, as the patterns of store::fits_pattern.
namespace mesofit::workflows {

inline constexpr const char* result_file = "result.json";
inline constexpr const char* report_file = "report.html";
inline constexpr const char* failure_logs = "failed/sample-#.log";

/// All that a command may write for this study.
[[nodiscard]] std::vector<std::string> outputs_of(const Workflow& workflow, const study::Study& study);

/// All that any command may write for experiments of these names, whatever their models.
[[nodiscard]] std::vector<std::string> outputs_of_any_command(const std::set<std::string>& experiments);

/// The bands of `scatter`, and the files of the specimens whose cracks it shows.
[[nodiscard]] std::vector<std::string> files_of_scatter(const study::Study& study);

/// Throws InputError if an output would take the place of a file that the study reads.
void protect_input(const Workflow& workflow, const study::Study& study, const std::filesystem::path& out);

[[nodiscard]] store::OutputPlan output_plan(const Workflow& workflow, const study::Study& study,
                                            const std::filesystem::path& out);

/// A digest of these settings and of what these files hold, for store::FileList::question.
[[nodiscard]] std::string digest_of_question(const std::string& settings,
                                             const std::vector<std::filesystem::path>& files);

}  // namespace mesofit::workflows
