#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/summary/summary.hpp"
#include "commands/flags.hpp"
#include "core/evaluator.hpp"
#include "report/report.hpp"
#include "store/lease.hpp"
#include "study/study.hpp"

/// The commands wrap the analyses in all that belongs to a program: flags, the farm of ranks, the output folder and its
/// files, the wording of findings, and SLURM.
namespace mesofit::commands {

/// What a command works with, on the master.
struct Job {
  const study::Study& study;
  Evaluator& evaluator;
  /// Where its results go; it exists.
  std::filesystem::path out;
  /// Writes the files of the samples into it.
  analysis::SampleObserver save_samples;
};

/// All that the program knows of one command that runs a study. The command line, `check`, `status` and `submit` follow
/// from this, and none of them tests a command's name.
struct Command {
  const char* name;
  /// One line for `--help`.
  const char* summary;
  /// Besides those that every such command has.
  std::vector<const Flag*> flags;
  /// How it needs the study to be read, as in study::Overrides.
  bool applies_sweep = false;
  bool holds_meshes = false;
  /// Whether outside programs run in the folder `work`, and not only beside their results.
  bool has_work_folder = true;

  /// Throws InputError if the study lacks something that it needs.
  void (*check)(const study::Study&);
  /// How many simulations it can keep going at once.
  int (*width)(const study::Study&);
  /// For `check`: what it would simulate. Without this, that is `width` simulations.
  std::string (*work)(const study::Study&) = nullptr;
  /// For `status`: lines on how far it is in this folder. It may be null.
  std::string (*progress)(const study::Study&, const std::filesystem::path& out, const store::RunState&) = nullptr;
  /// The files that it may write besides `result.json` and `report.html`, as the patterns of store::fits_pattern.
  std::vector<std::string> (*outputs)(const study::Study&);

  /// If it is not null, and gives a name, the results go into that folder within `out` and leave those of `out` alone.
  std::string (*subfolder)(const study::Study&, const std::filesystem::path& out) = nullptr;
  /// Whether it can run only with a flag, so that `check` has nothing to say of it without one.
  bool needs_posterior = false;

  /// Calls its analysis, writes those files, and returns the summary with its presentation.
  /// Throws RunError or Interrupted.
  report::Report (*run)(const Job&);

  [[nodiscard]] study::Overrides adapt(study::Overrides overrides) const {
    overrides.applies_sweep = overrides.applies_sweep || applies_sweep;
    overrides.holds_meshes = overrides.holds_meshes || holds_meshes;
    return overrides;
  }

  [[nodiscard]] std::filesystem::path results_in(const std::filesystem::path& out, const study::Study& study) const {
    const std::string inside = subfolder != nullptr ? subfolder(study, out) : "";
    return inside.empty() ? out : out / inside;
  }
};

/// In the order of `--help`.
[[nodiscard]] std::span<const Command* const> all_commands();

/// Null if there is none.
[[nodiscard]] const Command* command_named(std::string_view name);

}  // namespace mesofit::commands
