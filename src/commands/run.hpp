#pragma once

#include <mpi.h>

#include <atomic>
#include <filesystem>
#include <span>

#include "commands/command.hpp"
#include "farm/progress.hpp"

namespace mesofit::commands {

/// Throws InputError unless the output folder is there and writable, or can be made.
void check_folder(const std::filesystem::path& out);

/// Throws InputError if the command cannot run this study into this folder. It changes nothing on the disk.
void check_job(const Command& command, const study::Study& study, const std::filesystem::path& out);

/// Throws InputError if the command would replace something in the folder that mesofit did not make. It changes
/// nothing on the disk, but may read much of it, so `check_job` leaves this to the master.
void check_own_files(const Command& command, const study::Study& study, const std::filesystem::path& out);

using SummaryObserver = std::function<void(const analysis::Summary&)>;

/// Runs a job that passed `check_job`, and writes its report. Returns the summary for the terminal on rank 0, and
/// nothing on the others. Collective. Throws RunError and Interrupted on rank 0 only, once the others have returned.
[[nodiscard]] std::string run_job(const Command& command, const study::Study& study, const std::filesystem::path& out,
                                  MPI_Comm ranks, const std::atomic<bool>& stop, farm::ProgressOutput progress,
                                  const SummaryObserver& observer = {});

/// Reports from the samples that the folder holds so far, into its subfolder `partial`. It simulates nothing, needs no
/// MPI, and leaves a running command alone. Throws RunError.
[[nodiscard]] std::string report_partial(const Command& command, const study::Study& study,
                                         const std::filesystem::path& out);

}  // namespace mesofit::commands
