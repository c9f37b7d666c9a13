#include "workflows/status.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "core/text.hpp"
#include "farm/stored_evaluator.hpp"
#include "workflows/design.hpp"
#include "workflows/design_points.hpp"
#include "workflows/run.hpp"
#include "workflows/submit.hpp"

namespace mesofit::workflows {
namespace {

std::string design_status(const study::Study& study, const std::filesystem::path& out) {
  store::Store store(out, store::Store::Access::read_only);
  const farm::Workload workload = workload_of(study, out);
  farm::StoredEvaluator evaluator(workload, store);
  const auto rows =
      stored_samples({study, out, evaluator, store}, design_requests(study, design_points(study, store))).rows;
  const auto failed = std::ranges::count_if(rows, [](const store::SampleRow& row) { return !row.failure.empty(); });
  const std::string damage = store.damage_notice();
  return fmt::format("{}samples: {}\ndone: {}\nfailed: {}\nleft: {}\n", damage.empty() ? "" : "note: " + damage + "\n",
                     design_size(study), rows.size() - failed, failed, design_size(study) - rows.size());
}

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

store::RunState opening_state(const std::string& command, const study::Study& study) {
  return {{"command", command},
          {"seed", std::to_string(study.seed)},
          {"samples", std::to_string(study.samples)},
          {"rounds", std::to_string(study.rounds)}};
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
    overrides.rounds =
        overrides.rounds.value_or(std::clamp(std::atoi((*state)["rounds"].c_str()), 1, study::most_rounds));
    const Workflow* workflow = workflow_named((*state)["command"]);
    overrides.for_scatter = overrides.for_scatter.value_or(workflow != nullptr && workflow->sweeps);
  }
  return overrides;
}

std::string describe_status(const study::Study& study, const std::filesystem::path& out) {
  auto state = store::read_run_state(out);
  if (!state) {
    return fmt::format("{}: no command has started here\n{}running: 0\n", out.string(), design_status(study, out));
  }
  const bool running = store::is_running(*state, out);
  state = store::read_run_state(out).value_or(*state);
  std::string text = fmt::format("{}: {} {}\n", out.string(), store::describe_run(*state),
                                 running ? "is running" : verdict_on(*state));
  if (const auto jobs = queued_jobs(out); !jobs.empty()) {
    text += fmt::format("SLURM jobs: {}\n", fmt::join(jobs, ", "));
  }
  const Workflow* workflow = workflow_named((*state)["command"]);
  if (workflow != nullptr && workflow->searches) {
    text += fmt::format("simulations: {}\n", std::atoi((*state)["simulated"].c_str()));
  } else if (workflow != nullptr && workflow->has_design) {
    text += design_status(study, out);
  }
  if (!running || (*state)["activity"].empty()) {
    return text + "running: 0\n";
  }
  const std::string& seconds = (*state)["seconds_left"];
  return text + fmt::format("running: {} ({})\ntime left: {}\n", (*state)["running"], (*state)["activity"],
                            seconds.empty() ? "not known yet" : duration_text(std::atof(seconds.c_str())));
}

}  // namespace mesofit::workflows
