#pragma once

#include <mpi.h>

#include <atomic>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "farm/progress.hpp"
#include "study/study.hpp"

namespace mesofit::commands {

/// What `mesofit compare` is asked.
struct CompareJob {
  std::vector<std::filesystem::path> studies;
  /// If the user has named one, each study's folder lies within it. Else each has its usual one.
  std::optional<std::filesystem::path> out;
  study::Overrides overrides;

  [[nodiscard]] std::filesystem::path results() const { return out.value_or("compare.out"); }
  /// Studies with one name get the name of their own folder before it, or else their number.
  [[nodiscard]] std::filesystem::path folder_of(std::size_t study) const;
};

/// Reads the studies, and checks that each can be identified, and on the same data. Throws InputError.
[[nodiscard]] std::vector<study::Study> checked_rivals(const CompareJob& job);

/// Identifies each study in turn, and writes the report of their ranking. Otherwise it is as `run_job`.
[[nodiscard]] std::string run_comparison(const CompareJob& job, const std::vector<study::Study>& studies,
                                         MPI_Comm ranks, const std::atomic<bool>& stop,
                                         const farm::ProgressOutput& progress);

}  // namespace mesofit::commands
