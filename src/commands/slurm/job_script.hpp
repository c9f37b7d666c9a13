#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "commands/command.hpp"

namespace mesofit::commands {

inline constexpr const char* job_script_name = "job.sbatch";
inline constexpr const char* job_script_signature = "# Written by `mesofit submit`.";

/// A batch script that runs the command in as many jobs as it takes. `jobs` is the number of computing ranks, if the
/// user has chosen one. Throws InputError.
[[nodiscard]] std::string job_script(const Command& command, const study::Study& study,
                                     const std::filesystem::path& out, std::optional<int> jobs);

/// The options of sbatch that size the job, without their dashes: either `ntasks`, or whole `nodes`.
[[nodiscard]] std::map<std::string, std::string> requests_of_job(const study::Study& study, std::optional<int> jobs);

}  // namespace mesofit::commands
