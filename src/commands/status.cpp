#include "commands/status.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>

#include "analysis/design/design.hpp"
#include "analysis/design/points.hpp"
#include "commands/command.hpp"
#include "commands/slurm/queue.hpp"
#include "core/text.hpp"
#include "farm/stored_evaluator.hpp"
#include "study/workload.hpp"

namespace mesofit::commands {
namespace {

std::string verdict_on(store::RunState& state) {
  if (state["state"] == "finished") {
    return "has finished";
  }
  if (state["state"] == "submitted") {
    return "was submitted, and has not begun";
  }
  if (state["state"] == "failed") {
    return "has failed; its messages say why";
  }
  return fmt::format("{}; the same command goes on", state["state"] == "stopped" ? "was stopped early" : "was killed");
}

}  // namespace

std::string progress_of_design(const study::Study& study, const std::filesystem::path& out,
                               const store::RunState& /*state*/) {
  store::Store store(out, store::Store::Access::read_only);
  const farm::StoredEvaluator evaluator(study::workload_of(study, out), store);
  const std::vector<Request> requests = analysis::design_requests(study, analysis::design_points(study, store));
  const std::vector<SampleRow> rows = analysis::stored_samples(study, evaluator, requests).rows;
  const auto failed = std::ranges::count_if(rows, [](const SampleRow& row) { return !row.failure.empty(); });
  const int size = analysis::design_size(study);
  const std::string damage = store.damage_notice();
  return fmt::format("{}samples: {}\ndone: {}\nfailed: {}\nleft: {}\n", damage.empty() ? "" : "note: " + damage + "\n",
                     size, rows.size() - failed, failed, size - rows.size());
}

std::string progress_of_fitted_design(const study::Study& study, const std::filesystem::path& out,
                                      const store::RunState& state) {
  return progress_of_design(study.fitted_experiments().empty() ? study : study.fitted_part(), out, state);
}

store::RunState opening_state(const std::string& command, const study::Study& study) {
  return {{"command", command},
          {"seed", std::to_string(study.seed)},
          {"samples", std::to_string(study.samples)},
          {"rounds", std::to_string(study.rounds)},
          {"adds_rounds", study.round_budget > study.rounds ? "yes" : "no"}};
}

store::RunState progress_state(const std::string& activity, const farm::ProgressCount& count, double elapsed_seconds) {
  const bool can_tell = count.run > 0 && count.left() > 0;
  store::RunState state{
      {"activity", count.left() > 0 ? activity : "after the " + activity},
      {"running", std::to_string(std::min(count.teams, count.left()))},
      {"seconds_left", can_tell ? fmt::format("{:.0f}", elapsed_seconds * count.left() / count.run) : ""}};
  if (count.may_end_early) {
    state["simulated"] = std::to_string(count.run + count.reused);
  }
  return state;
}

study::Overrides as_last_run(study::Overrides overrides, const std::filesystem::path& out) {
  if (auto state = store::read_run_state(out); state && state->contains("samples")) {
    overrides.seed = overrides.seed.value_or(std::strtoull((*state)["seed"].c_str(), nullptr, 10));
    overrides.samples =
        overrides.samples.value_or(std::clamp(std::atoi((*state)["samples"].c_str()), 1, study::most_samples));
    if (!overrides.rounds && (*state)["adds_rounds"] != "yes") {
      overrides.rounds = std::clamp(std::atoi((*state)["rounds"].c_str()), 1, study::most_rounds);
    }
  }
  return overrides;
}

std::string describe_status(const std::filesystem::path& file, study::Overrides overrides,
                            const std::filesystem::path& out) {
  auto state = store::read_run_state(out);
  const Command* command = state ? command_named((*state)["command"]) : nullptr;
  overrides.applies_sweep = command != nullptr && command->applies_sweep;
  const study::Study study = study::read_study(file, as_last_run(overrides, out));
  if (!state) {
    return fmt::format("{}: no command has started here\n{}running: 0\n", out.string(),
                       progress_of_design(study, out, {}));
  }
  const bool running = store::is_running(*state, out);
  state = store::read_run_state(out).value_or(*state);
  std::string text = fmt::format("{}: {} {}\n", out.string(), store::describe_run(*state),
                                 running ? "is running" : verdict_on(*state));
  try {
    const std::vector<std::string> jobs = queued_jobs(out);
    text += jobs.empty() ? "" : fmt::format("SLURM jobs: {}\n", fmt::join(jobs, ", "));
  } catch (const RunError& error) {
    text += fmt::format("note: {}\n", error.what());
  }
  if (command != nullptr && command->progress != nullptr) {
    text += command->progress(study, out, *state);
  }
  if (!running || (*state)["activity"].empty()) {
    return text + "running: 0\n";
  }
  const std::string& seconds = (*state)["seconds_left"];
  return text + fmt::format("running: {} ({})\ntime left: {}\n", (*state)["running"], (*state)["activity"],
                            seconds.empty() ? "not known yet" : duration_text(std::atof(seconds.c_str())));
}

}  // namespace mesofit::commands
