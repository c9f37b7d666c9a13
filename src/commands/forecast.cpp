#include "commands/forecast.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>

#include "analysis/design/design.hpp"
#include "analysis/design/points.hpp"
#include "commands/slurm/queue.hpp"
#include "core/clock.hpp"
#include "core/machine.hpp"
#include "core/text.hpp"
#include "farm/layout.hpp"
#include "farm/local_evaluator.hpp"
#include "farm/stored_evaluator.hpp"
#include "report/text/numbers.hpp"
#include "study/checks/memory.hpp"
#include "study/workload.hpp"

namespace mesofit::commands {
namespace {

/// The laws follow the single curves and the 3D specimens of doc/benchmarks.md.
std::optional<double> seconds_by_size(const study::Experiment& experiment) {
  constexpr double of_quick_model = 1e-3;
  if (experiment.size) {
    return 27 * std::pow(experiment.size->unknowns / 36'000, 1.25);
  }
  if (experiment.plane_unknowns > 0) {
    return 0.3 * std::pow(experiment.plane_unknowns / 8000, 1.3);
  }
  return experiment.model->is_quick() ? std::optional(of_quick_model) : std::nullopt;
}

double bytes_by_size(const study::Study& study) {
  constexpr double of_libraries = 1e8;
  constexpr double of_plane_unknown = 4000;
  double bytes = study::bytes_a_rank(study);
  for (const study::Experiment& experiment : study.experiments) {
    bytes = std::max(bytes, of_libraries + of_plane_unknown * experiment.plane_unknowns / study.ranks_per_simulation);
  }
  return bytes;
}

/// Of this process, or of the largest that it has started.
double largest_bytes_so_far() {
  long kilobytes = 0;
  for (const int who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    kilobytes = std::max(kilobytes, usage.ru_maxrss);
  }
  return 1024 * static_cast<double>(kilobytes);
}

std::string core_time_text(double seconds) {
  return seconds < 36 ? report::significant(seconds, 2) + " core-seconds"
                      : report::significant(seconds / 3600, 2) + " core-hours";
}

/// Each team is to have twenty simulations, since all wait for the slowest at the end, and work for ten minutes, since
/// starting a job has its cost too. The time allows half as much again, and five minutes for the training.
std::string request_for(const study::Study& study, const SampleCost& cost) {
  constexpr double simulations_a_team = 20;
  constexpr double least_seconds = 600;
  const int team_size = study.ranks_per_simulation;
  const double team_seconds = analysis::design_size(study) * cost.core_seconds / team_size;
  const int teams = static_cast<int>(
      std::max(1.0, std::min(analysis::design_width(study) / simulations_a_team, team_seconds / least_seconds)));
  const int ranks = farm::Layout::ranks_for(teams, team_size);

  const auto partition = study.slurm.requests.find("partition");
  const std::optional<NodeSize> of_cluster =
      node_of_partition(partition == study.slurm.requests.end() ? "" : partition->second);
  const NodeSize node = of_cluster.value_or(NodeSize{available_cores(), available_bytes()});
  const double ranks_a_node = std::clamp<double>(std::floor(node.bytes / cost.bytes_a_rank), 1, node.cores);
  const auto minutes = 5 * static_cast<long>(std::ceil(1.5 * team_seconds / teams / 300) + 1);
  return fmt::format(
      "  job         --ranks {} --time {}:{:02}:00 --sbatch-options=--mem-per-cpu={:.0f}M\n"
      "              That is {} like {}, with {} and {:.3g} GB.\n",
      ranks, minutes / 60, minutes % 60, 100 * std::ceil(1.5 * cost.bytes_a_rank / 1e8),
      report::counted(static_cast<int>(std::ceil(ranks / ranks_a_node)), "node"),
      of_cluster ? "the partition's" : "this machine", report::counted(node.cores, "core"), node.bytes / 1e9);
}

}  // namespace

std::optional<SampleCost> expected_cost(const study::Study& study, const std::filesystem::path& out) {
  SampleCost cost{.bytes_a_rank = bytes_by_size(study)};
  if (std::error_code missing; std::filesystem::is_directory(out, missing) && !study.parameters.empty()) {
    store::Store store(out, store::Store::Access::read_only);
    const farm::StoredEvaluator evaluator(study::workload_of(study, out), store);
    const std::vector<Request> requests = analysis::design_requests(study, analysis::design_points(study, store));
    const std::vector<SampleRow> rows = analysis::stored_samples(study, evaluator, requests).rows;
    for (const SampleRow& row : rows) {
      for (const Response& response : row.responses) {
        cost.core_seconds += response.seconds * study.ranks_per_simulation / static_cast<double>(rows.size());
      }
    }
    if (cost.core_seconds > 0) {
      cost.source = SampleCost::Source::journal;
      return cost;
    }
  }
  for (const study::Experiment& experiment : study.experiments) {
    const std::optional<double> seconds = seconds_by_size(experiment);
    if (!seconds) {
      return std::nullopt;
    }
    cost.core_seconds += *seconds;
  }
  return cost;
}

SampleCost cost_by_trial(const study::Study& study) {
  constexpr int most_samples = 5;
  constexpr double enough_seconds = 5;
  for (const study::Experiment& experiment : study.experiments) {
    if (experiment.size && experiment.size->bytes_a_rank(1) > available_bytes()) {
      throw InputError({.file = study.file.string(), .key = "--trial"},
                       fmt::format("the experiment {} is too large for one rank of this machine", experiment.name),
                       "submit a few samples, and run check on their folder");
    }
  }
  store::Store store;
  farm::LocalEvaluator evaluator(study::workload_of(study), store);
  const Eigen::MatrixXd points = analysis::design_points(study, store);
  const std::vector<Request> requests =
      analysis::design_requests(study, points.topRows(std::min<Eigen::Index>(most_samples, points.rows())));
  const auto start = std::chrono::steady_clock::now();
  const std::size_t size = study.experiments.size();
  double seconds = 0;
  int count = 0;
  std::string failure;
  for (std::size_t first = 0; first < requests.size() && (count == 0 || seconds_since(start) < enough_seconds);
       first += size) {
    const std::vector<Response> responses = evaluator.evaluate(std::span(requests).subspan(first, size), "trial");
    if (const auto failed = std::ranges::find(responses, false, &Response::ok); failed != responses.end()) {
      failure = failed->failure;
      continue;
    }
    std::ranges::for_each(responses, [&](const Response& own) { seconds += own.seconds; });
    ++count;
  }
  if (count == 0) {
    throw RunError(fmt::format("the trial has failed: {}", failure));
  }
  return {SampleCost::Source::trial, seconds / count,
          study.ranks_per_simulation == 1 ? largest_bytes_so_far() : bytes_by_size(study)};
}

std::string describe_forecast(const study::Study& study, const std::optional<SampleCost>& cost) {
  if (!cost) {
    return "\nFor a forecast of the time and the memory, add --trial.\n";
  }
  using enum SampleCost::Source;
  const char* source = cost->source == trial     ? "from a trial on this machine"
                       : cost->source == journal ? "from the stored samples"
                                                 : "roughly, from the size of the models; --trial measures it";
  const int samples = analysis::design_size(study);
  return fmt::format("\nForecast, {}\n  one sample  {} core-seconds, and {:.2g} GB a rank\n  design      {} for {}\n{}",
                     source, report::significant(cost->core_seconds, 2), cost->bytes_a_rank / 1e9,
                     core_time_text(samples * cost->core_seconds), report::counted(samples, "sample"),
                     request_for(study, *cost));
}

}  // namespace mesofit::commands
