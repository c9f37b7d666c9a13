#include "analysis/design/failures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace mesofit::analysis {
namespace {

bool has_failed(const SampleRow& row) {
  return !row.failure.empty();
}

/// The parameters on which the failed samples lie further to one side than chance would put them.
std::vector<FailuresGather::Place> where_failures_gather(const Design& design) {
  constexpr double least_deviations = 3;
  std::vector<int> all;
  std::vector<int> failed;
  for (const SampleRow& row : design.table.rows) {
    all.push_back(row.id);
    if (!row.failure.empty()) {
      failed.push_back(row.id);
    }
  }
  // The mean of n of N evenly spread values, drawn without replacement, has the variance (1 - n / N) / (12 n).
  const auto n = static_cast<double>(failed.size());
  const double deviation = std::sqrt((1 - n / static_cast<double>(all.size())) / (12 * n));
  const Eigen::VectorXd shifts = design.points(failed, Eigen::indexing::all).colwise().mean() -
                                 design.points(all, Eigen::indexing::all).colwise().mean();
  std::vector<FailuresGather::Place> places;
  for (int i = 0; i < shifts.size(); ++i) {
    if (std::abs(shifts[i]) > least_deviations * deviation) {
      places.push_back({i, shifts[i] > 0 ? Side::upper : Side::lower});
    }
  }
  return places;
}

}  // namespace

TooManyFailures::TooManyFailures(FailedSamples failed)
    : RunError(fmt::format("too few samples are left. {} of {} samples failed. Sample {}: {}.", failed.count,
                           failed.total, failed.first.id, failed.first.failure)),
      samples(std::move(failed)) {}

std::optional<FailedSamples> failed_samples(const SampleTable& table) {
  const auto first = std::ranges::find_if(table.rows, has_failed);
  if (first == table.rows.end()) {
    return std::nullopt;
  }
  FailedSamples failed{static_cast<int>(std::ranges::count_if(table.rows, has_failed)),
                       static_cast<int>(table.rows.size()), *first};
  failed.first.responses.clear();
  return failed;
}

void require_usable(const SampleTable& table, int least_usable) {
  const auto usable = std::ssize(table.rows) - std::ranges::count_if(table.rows, has_failed);
  if (usable >= least_usable) {
    return;
  }
  if (const std::optional<FailedSamples> failed = failed_samples(table)) {
    throw TooManyFailures(*failed);
  }
  throw RunError(fmt::format("only {} samples are finished; wait for {}", usable, least_usable));
}

Findings check_failures(const Design& design) {
  Findings findings;
  if (const std::optional<FailedSamples> failed = failed_samples(design.table)) {
    findings.add(*failed);
    if (const FailuresGather gathering{where_failures_gather(design)}; !gathering.places.empty()) {
      findings.add(gathering);
    }
  }
  return findings;
}

Findings check_failures_near(const Eigen::MatrixXd& draws, const Design& design) {
  constexpr Eigen::Index most_draws = 400;
  const std::optional<FailedSamples> failed = failed_samples(design.table);
  if (!failed) {
    return {};
  }
  const auto& rows = design.table.rows;
  const Eigen::Index count = std::min(draws.rows(), most_draws);
  double near_failure = 0;
  for (Eigen::Index draw = 0; draw < count; ++draw) {
    const Eigen::VectorXd distances =
        (design.points.rowwise() - draws.row(draw * draws.rows() / count)).rowwise().squaredNorm();
    const auto nearest = std::ranges::min_element(rows, {}, [&](const SampleRow& row) { return distances[row.id]; });
    near_failure += nearest->failure.empty() ? 0 : 1.0 / static_cast<double>(count);
  }
  // Failures that strike at random only thin the design.
  const double overall = failed->count / static_cast<double>(failed->total);
  Findings findings;
  if (near_failure > std::max(0.2, std::min(2 * overall, 0.6))) {
    findings.add(FailuresNearPosterior{near_failure, overall});
  }
  return findings;
}

}  // namespace mesofit::analysis
