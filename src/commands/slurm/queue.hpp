#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

/// What mesofit asks of SLURM's commands.
namespace mesofit::commands {

struct SlurmAnswer {
  /// 127 if this machine has no SLURM.
  std::optional<int> status;
  std::string text;
};

/// Runs a shell's line in a folder. It has the user's environment, but for what describes a job within which it is run.
[[nodiscard]] SlurmAnswer ask_slurm(const std::string& line, const std::filesystem::path& folder = ".");

/// The user's jobs that SLURM has for this folder: `12 (pending)`. Throws RunError if SLURM is there and does not tell.
[[nodiscard]] std::vector<std::string> queued_jobs(const std::filesystem::path& out);

struct NodeSize {
  int cores = 0;
  double bytes = 0;
};

/// The smallest node of a partition, or of the default one if the name is empty. None without SLURM.
[[nodiscard]] std::optional<NodeSize> node_of_partition(const std::string& partition);

}  // namespace mesofit::commands
