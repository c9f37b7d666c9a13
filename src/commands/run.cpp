#include "commands/run.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>

#include "analysis/design/failures.hpp"
#include "commands/folder/failure_logs.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/folder/own_files.hpp"
#include "commands/folder/report_files.hpp"
#include "commands/folder/store_notices.hpp"
#include "commands/status.hpp"
#include "commands/wording/findings.hpp"
#include "core/clock.hpp"
#include "farm/crash_notes.hpp"
#include "farm/farm_evaluator.hpp"
#include "farm/stop_signal.hpp"
#include "models/command_model.hpp"
#include "store/sample_files.hpp"
#include "study/workload.hpp"

namespace mesofit::commands {
namespace {

namespace fs = std::filesystem;

report::Run opening_of_run(const Command& command, const study::Study& study, const fs::path& out) {
  return {.command = command.name,
          .study = study.file.string(),
          .folder = out.string(),
          .seed = study.seed,
          .design = study::design_names()[static_cast<int>(study.design)],
          .warnings = study.warnings,
          .notices = study.notices};
}

void note_layout(const farm::Farm& farm, report::Run& run) {
  const farm::Layout& layout = farm.layout();
  run.teams = farm.working_teams();
  if (run.teams < layout.teams()) {
    run.notices.push_back(
        fmt::format("Only {} of {} teams work, since a rank needs {:.2g} GB and the nodes have no more.", run.teams,
                    layout.teams(), farm.workload().bytes_a_rank / 1e9));
  }
  run.ranks_per_team = layout.team_size();
  if (layout.idle_ranks() > 0) {
    run.notices.push_back(fmt::format("{} of {} ranks fill no team and stay idle; a master and {} teams need {}.",
                                      layout.idle_ranks(), layout.ranks(), layout.teams() + 1,
                                      farm::Layout::ranks_for(layout.teams() + 1, layout.team_size())));
  }
}

/// Before the simulations, while the user can still act on them.
void announce(const report::Run& run, std::FILE* stream) {
  if (stream == nullptr) {
    return;
  }
  for (const std::string& notice : run.notices) {
    fmt::print(stream, "note: {}\n", notice);
  }
  for (const Warning& warning : run.warnings) {
    fmt::print(stream, "warning: {}\n", warning.message);
  }
}

/// The flag does not reach the samples that have crashed their ranks, which would do so at every restart.
std::string way_to_retry(const Evaluator& evaluator, const fs::path& out) {
  const bool is_partial = !evaluator.can_simulate();
  std::string way = is_partial ? "run with --retry-failed in place of --partial" : "add --retry-failed";
  const fs::path of_run = is_partial ? out.parent_path() : out;
  if (!farm::crashed_samples(of_run).empty()) {
    way += fmt::format(", and first delete the notes in {}", (of_run / farm::crash_notes_folder).string());
  }
  return way;
}

/// Runs the command's analysis, and adds its findings to the run's warnings and notices.
report::Report analyse(const Command& command, const study::Study& study, Evaluator& evaluator, const fs::path& out,
                       report::Run& run) {
  const auto save_samples = [&](const SampleTable& table) {
    store::write_sample_files(out, table);
    write_failure_logs(study, out, table);
  };
  try {
    report::Report report = command.run({study, evaluator, out, save_samples});
    add_findings(study, report.summary(), run);
    return report;
  } catch (const analysis::TooManyFailures& error) {
    throw RunError(fmt::format("too few samples are left. {}\nOnce the cause is mended, {}. To run it alone:\n{}",
                               account_of_failures(error.samples, out), way_to_retry(evaluator, out),
                               rerun_command(study, out, error.samples.first)));
  }
}

/// A single run that fails has its report, and fails the command all the same.
void throw_if_failed(const analysis::Summary& summary, const fs::path& out) {
  std::string account;
  for (const analysis::SimulationFailed& failed : summary.findings.of_kind<analysis::SimulationFailed>()) {
    account += fmt::format("the experiment {} failed: {}\n{}\n", summary.experiments[failed.experiment].name,
                           failed.reason, failed.log);
  }
  if (!account.empty()) {
    throw RunError(fmt::format("{}Report: {}", account, (out / report_file).string()));
  }
}

std::string run_as_master(const Command& command, const study::Study& study, const fs::path& out, farm::Farm& farm,
                          farm::ProgressOutput progress, const SummaryObserver& observer) {
  const auto start = farm.start();
  const fs::path results = command.results_in(out, study);
  report::Run run = opening_of_run(command, study, results);
  note_layout(farm, run);
  check_own_files(command, study, out);
  fs::create_directories(results);
  store::Lease lease(out, opening_state(command.name, study));
  store::Store store(out);
  store::OutputFolder folder(results, own_files_in(results), output_plan(command, study, results));
  enrol_models(study, store, run);
  announce(run, progress.stream);

  progress.observer = [&](const std::string& activity, const farm::ProgressCount& count, double seconds) {
    lease.update(progress_state(activity, count, seconds));
  };
  farm::FarmEvaluator evaluator(farm, store, progress);
  std::optional<report::Report> report;
  try {
    report = analyse(command, study, evaluator, results, run);
  } catch (const Interrupted&) {
    lease.update({{"state", "stopped"}});
    throw;
  }
  note_outdated(study, evaluator, run, progress.stream);
  warn_of_changes(study, evaluator, run);
  run.timings = farm.timings();
  run.seconds = seconds_since(start);
  lease.update({});  // Throws if another command has taken the folder meanwhile.
  std::string summary = write_reports(*report, run, folder, progress.stream);
  throw_if_failed(report->summary(), out);
  if (observer) {
    observer(report->summary());
  }
  lease.update({{"state", "finished"}});
  return summary;
}

}  // namespace

void check_folder(const fs::path& out) {
  std::error_code ignored;
  fs::path existing = fs::absolute(out);
  while (!fs::exists(existing, ignored) && existing.has_relative_path()) {
    existing = existing.parent_path();
  }
  if (!fs::is_directory(existing, ignored) || access(existing.c_str(), W_OK | X_OK) != 0) {
    throw InputError({existing.string()}, "this is not a folder that can take the output", "name another with --out");
  }
}

void check_job(const Command& command, const study::Study& study, const fs::path& out) {
  command.check(study);
  check_folder(command.results_in(out, study));
  protect_input(command, study, command.results_in(out, study));
}

void check_own_files(const Command& command, const study::Study& study, const fs::path& out) {
  const auto is_outside = [](const study::Experiment& own) { return models::as_command(*own.model) != nullptr; };
  if (command.has_work_folder && std::ranges::any_of(study.experiments, is_outside)) {
    refuse_file_in_place_of(out / "work");
  }
  const fs::path results = command.results_in(out, study);
  refuse_file_in_place_of(results / figures_folder);
  store::refuse_foreign_files(results, own_files_in(results), outputs_of(command, study));
}

std::string run_job(const Command& command, const study::Study& study, const fs::path& out, MPI_Comm ranks,
                    const std::atomic<bool>& stop, farm::ProgressOutput progress, const SummaryObserver& observer) {
  farm::Farm farm(ranks, study.ranks_per_simulation, study::workload_of(study, out), stop);
  if (!farm.is_master()) {
    farm.serve();
    return "";
  }

  try {
    return run_as_master(command, study, out, farm, std::move(progress), observer);
  } catch (const Interrupted& error) {
    farm.abort_if_busy(error.what(), farm::interrupted_status);
    throw;
  } catch (const std::exception& error) {
    farm.abort_if_busy(error.what(), 1);
    throw;
  }
}

std::string report_partial(const Command& command, const study::Study& study, const fs::path& out) {
  const auto start = std::chrono::steady_clock::now();
  if (!fs::is_directory(out)) {
    throw InputError({out.string()}, "there is no such folder", "name the output folder of the run with --out");
  }
  const fs::path partial = out / "partial";
  report::Run run = opening_of_run(command, study, partial);
  store::Store store(out, store::Store::Access::read_only);
  enrol_models(study, store, run);
  farm::StoredEvaluator evaluator(study::workload_of(study, out), store);

  refuse_file_in_place_of(partial, "move what is yours away");
  check_folder(partial);
  protect_input(command, study, partial);
  fs::create_directory(partial);
  store::OutputFolder folder(partial, own_files_in(partial), output_plan(command, study, partial));
  const report::Report report = analyse(command, study, evaluator, partial, run);
  note_outdated(study, evaluator, run, stderr);
  run.seconds = seconds_since(start);
  return write_reports(report, run, folder, stderr);
}

}  // namespace mesofit::commands
