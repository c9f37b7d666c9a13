#include "workflows/failures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/files.hpp"
#include "core/shell.hpp"
#include "farm/crash_notes.hpp"
#include "workflows/output_names.hpp"

namespace mesofit::workflows {
namespace {

constexpr const char* logs_folder = "failed";

/// The command line that runs one sample alone, into a folder of its own.
std::string rerun_command(const Job& job, const store::SampleRow& row) {
  const study::Study& study = job.study;
  std::string line = fmt::format("mesofit simulate {} --seed {}",
                                 shell_word(std::filesystem::absolute(study.file).string()), study.seed);
  if (row.is_of_design) {
    const bool is_of_scatter = study.scatter.sweep || !study.scatter.draws.empty();
    line += fmt::format(" {} {}", is_of_scatter ? "--as-scatter-sample" : "--as-sample", row.id);
  }
  for (std::size_t i = 0; i < row.parameters.size(); ++i) {
    line += fmt::format(" --set {}={}", study.parameters[i].name, row.parameters[i]);
  }
  if (study.holds_meshes && study.mesh_varies) {
    line += " --as-fit";
  }
  if (study.ranks_per_simulation > 1) {
    line += fmt::format(" --ranks-per-simulation {}", study.ranks_per_simulation);
  }
  const std::filesystem::path out = std::filesystem::absolute(job.out) / fmt::format("sample-{}", row.id);
  return fmt::format("{} --out {}", line, shell_word(out.string()));
}

std::string log_of(const Job& job, const store::SampleRow& row) {
  std::string text =
      fmt::format("Sample {} failed: {}\n\nTo run it alone:\n{}\n", row.id, row.failure, rerun_command(job, row));
  for (std::size_t index = 0; index < row.responses.size(); ++index) {
    if (const Response& response = row.responses[index]; !response.log.empty()) {
      text += fmt::format("\nExperiment {}, after {:.3g} s:\n{}", job.study.experiments[index].name, response.seconds,
                          response.log);
    }
  }
  return text;
}

bool has_failed(const store::SampleRow& row) {
  return !row.failure.empty();
}

std::string account_of_failures(const Job& job, const std::vector<store::SampleRow>& rows,
                                const store::SampleRow& first) {
  return fmt::format("{} of {} samples failed; their logs are in {}. Sample {}: {}.",
                     std::ranges::count_if(rows, has_failed), rows.size(), (job.out / logs_folder).string(), first.id,
                     first.failure);
}

/// The flag does not reach the samples that have crashed their ranks, which would do so at every restart.
std::string way_to_retry(const Job& job) {
  std::string way = job.is_partial ? "run with --retry-failed in place of --partial" : "add --retry-failed";
  const std::filesystem::path of_run = job.is_partial ? job.out.parent_path() : job.out;
  if (!farm::crashed_samples(of_run).empty()) {
    way += fmt::format(", and first delete the notes in {}", (of_run / farm::crash_notes_folder).string());
  }
  return way;
}

/// `high ft`, for each parameter on which the failed samples lie further to one side than chance would put them.
std::vector<std::string> where_failures_gather(const study::Study& study, const Design& design) {
  constexpr double least_deviations = 3;
  std::vector<int> all;
  std::vector<int> failed;
  for (const store::SampleRow& row : design.table.rows) {
    all.push_back(row.id);
    if (!row.failure.empty()) {
      failed.push_back(row.id);
    }
  }
  // The mean of n of N evenly spread values, drawn without replacement.
  const auto n = static_cast<double>(failed.size());
  const double deviation = std::sqrt((1 - n / static_cast<double>(all.size())) / (12 * n));
  const Eigen::VectorXd shifts =
      design.points(failed, Eigen::all).colwise().mean() - design.points(all, Eigen::all).colwise().mean();
  std::vector<std::string> places;
  for (int i = 0; i < shifts.size(); ++i) {
    if (std::abs(shifts[i]) > least_deviations * deviation) {
      places.push_back(fmt::format("{} {}", shifts[i] > 0 ? "high" : "low", study.parameters[i].name));
    }
  }
  return places;
}

}  // namespace

void write_failure_logs(const Job& job, const store::SampleTable& table) {
  constexpr int most_logs = 1000;
  const std::filesystem::path folder = job.out / logs_folder;
  for (const std::string& name : store::names_fitting(job.out, {failure_logs})) {
    std::filesystem::remove(job.out / name);
  }
  for (int written = 0; const store::SampleRow& row : table.rows) {
    if (!row.failure.empty() && written++ < most_logs) {
      if (store::is_taken(folder) && !std::filesystem::is_directory(folder)) {
        throw RunError(
            fmt::format("{} is no folder, so it cannot take the logs of the failed samples; move it away and run "
                        "again, which uses the samples so far",
                        folder.string()));
      }
      std::filesystem::create_directory(folder);
      write_file(folder / fmt::format("sample-{}.log", row.id), log_of(job, row));
    }
  }
}

void require_usable(const Job& job, const Design& design, int least_usable) {
  const auto& rows = design.table.rows;
  const auto usable = std::ranges::count(rows, "", &store::SampleRow::failure);
  if (usable >= least_usable) {
    return;
  }
  const auto first = std::ranges::find_if(rows, has_failed);
  if (first == rows.end()) {
    throw RunError(fmt::format("only {} samples are finished; wait for {}", usable, least_usable));
  }
  throw RunError(fmt::format("too few samples are left. {}\nOnce the cause is mended, {}. To run it alone:\n{}",
                             account_of_failures(job, rows, *first), way_to_retry(job), rerun_command(job, *first)));
}

void warn_of_failures(const Job& job, const Design& design, report::Result& result) {
  const auto first = std::ranges::find_if(design.table.rows, has_failed);
  if (first == design.table.rows.end()) {
    return;
  }
  result.rerun = rerun_command(job, *first);
  result.warnings.push_back({"failed-samples", account_of_failures(job, design.table.rows, *first)});
  if (!first->is_of_design) {
    return;
  }
  if (const auto places = where_failures_gather(job.study, design); !places.empty()) {
    result.warnings.push_back(
        {"failures-gather", fmt::format("The failed samples gather at {}. The others do not stand for that part of the "
                                        "ranges, so means over the design are biased, and the networks guess there. "
                                        "Mend the failures and run again with --retry-failed, or narrow the ranges.",
                                        fmt::join(places, " and at "))});
  }
}

void warn_of_failures_near(const Eigen::MatrixXd& draws, const Design& design, report::Result& result) {
  constexpr Eigen::Index most_draws = 400;
  if (result.cost.failed == 0) {
    return;
  }
  const auto& rows = design.table.rows;
  const Eigen::Index count = std::min(draws.rows(), most_draws);
  double near_failure = 0;
  for (Eigen::Index draw = 0; draw < count; ++draw) {
    const Eigen::VectorXd distances =
        (design.points.rowwise() - draws.row(draw * draws.rows() / count)).rowwise().squaredNorm();
    const auto nearest =
        std::ranges::min_element(rows, {}, [&](const store::SampleRow& row) { return distances[row.id]; });
    near_failure += nearest->failure.empty() ? 0 : 1.0 / static_cast<double>(count);
  }
  // Failures that strike at random only thin the design.
  const double overall = result.cost.failed / static_cast<double>(rows.size());
  if (near_failure > std::max(0.2, std::min(2 * overall, 0.6))) {
    result.warnings.insert(
        result.warnings.end(),
        {"failures-near-answer",
         fmt::format("For {:.0f} % of the posterior the nearest sample is one that failed, against {:.0f} % of all "
                     "samples. The estimates may be pushed away from there, and their intervals be too narrow. Mend "
                     "the failures, and run again with --retry-failed.",
                     100 * near_failure, 100 * overall)});
  }
}

}  // namespace mesofit::workflows
