#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "commands/command.hpp"
#include "store/output_folder.hpp"

/// What the commands write, as the patterns of store::fits_pattern.
namespace mesofit::commands {

inline constexpr const char* result_file = "result.json";
inline constexpr const char* report_file = "report.html";
inline constexpr const char* figures_folder = "figures";
inline constexpr const char* failure_logs = "failed/sample-#.log";
inline constexpr const char* materials_file = "materials.toml";
/// Both have the draws of the posterior. No experiment may have these names.
inline constexpr const char* posterior_file = "posterior.csv";
inline constexpr const char* chain_file = "chain.csv";
/// In the folder `each`: a row for each specimen, and one for each figure of the batch.
inline constexpr const char* specimens_file = "specimens.csv";
inline constexpr const char* batch_file = "batch.csv";
inline constexpr const char* prediction_ending = ".prediction.csv";

/// `beam.measured-1.csv`, `beam.measured-2.csv`, and so on.
[[nodiscard]] std::string field_file_name(const std::string& experiment, std::size_t field);

/// What every command writes: the result, the report and its figures.
[[nodiscard]] std::vector<std::string> files_of_report();
/// `NAME.softening.csv`. In a name that no file can have, the other signs become `_`.
[[nodiscard]] std::string softening_file_name(const std::string& material);
/// What `identify` and `fit` write of the materials.
[[nodiscard]] std::vector<std::string> files_of_materials(const study::Study& study);
/// The bands of the experiments that `identify` and `fit` predict.
[[nodiscard]] std::vector<std::string> files_of_predictions(const study::Study& study);
/// What Job::save_samples writes.
[[nodiscard]] std::vector<std::string> files_of_samples();
/// The curves and the fields of one run of each experiment.
[[nodiscard]] std::vector<std::string> files_of_shown_runs(const study::Study& study);
/// The same for the samples of a design whose cracks are shown.
[[nodiscard]] std::vector<std::string> files_of_crack_patterns(const study::Study& study);
/// Each experiment's name with this ending.
[[nodiscard]] std::vector<std::string> files_of_experiments(const study::Study& study, const std::string& ending);

[[nodiscard]] std::vector<std::string> joined(const std::vector<std::vector<std::string>>& lists);

/// All that a command may write for this study.
[[nodiscard]] std::vector<std::string> outputs_of(const Command& command, const study::Study& study);

/// All that any command may write for experiments of these names, whatever their models.
[[nodiscard]] std::vector<std::string> outputs_of_any_command(const std::set<std::string>& experiments);

/// Throws InputError if an output would take the place of a file that the study reads.
void protect_input(const Command& command, const study::Study& study, const std::filesystem::path& out);

[[nodiscard]] store::OutputPlan output_plan(const Command& command, const study::Study& study,
                                            const std::filesystem::path& out);

/// A digest of these settings and of what these files hold, for store::FileList::question.
[[nodiscard]] std::string digest_of_question(const std::string& settings,
                                             const std::vector<std::filesystem::path>& files);

}  // namespace mesofit::commands
