#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "commands/command.hpp"

namespace mesofit::commands {

/// What to tell the user if most of the job's processors would have nothing to do; else empty.
[[nodiscard]] std::string idleness_warning(const Command& command, const study::Study& study, std::optional<int> jobs);

/// Writes the script into the output folder and hands it to sbatch. Returns what to tell the user.
/// Throws InputError if the folder is in use, and RunError if SLURM refuses.
[[nodiscard]] std::string submit(const Command& command, const study::Study& study, const std::filesystem::path& out,
                                 std::optional<int> jobs);

}  // namespace mesofit::commands
