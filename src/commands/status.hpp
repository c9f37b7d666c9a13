#pragma once

#include <filesystem>
#include <string>

#include "farm/progress.hpp"
#include "store/lease.hpp"
#include "study/study.hpp"

namespace mesofit::commands {

/// What a running command publishes in its lease: at its start, and as it goes.
[[nodiscard]] store::RunState opening_state(const std::string& command, const study::Study& study);
[[nodiscard]] store::RunState progress_state(const std::string& activity, const farm::ProgressCount& count,
                                             double elapsed_seconds);

/// `overrides`, with the seed and the size of the folder's last design where they give none.
[[nodiscard]] study::Overrides as_last_run(study::Overrides overrides, const std::filesystem::path& out);

/// For Command::progress: how many samples of the study's design the folder has.
[[nodiscard]] std::string progress_of_design(const study::Study& study, const std::filesystem::path& out,
                                             const store::RunState& state);
/// The same without the experiments that are only predicted.
[[nodiscard]] std::string progress_of_fitted_design(const study::Study& study, const std::filesystem::path& out,
                                                    const store::RunState& state);

/// What `mesofit status` prints for the study in this file. It disturbs no running command.
[[nodiscard]] std::string describe_status(const std::filesystem::path& file, study::Overrides overrides,
                                          const std::filesystem::path& out);

}  // namespace mesofit::commands
