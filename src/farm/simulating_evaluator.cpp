#include "farm/simulating_evaluator.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "core/clock.hpp"

namespace mesofit::farm {
namespace {

/// Ends a batch of which nothing will come, before it has used up the user's allocation.
class FailureWatch {
 public:
  /// Quick failures come in before slow successes, so each team gets a few tries.
  FailureWatch(std::size_t experiments, int teams) : failures_(experiments), patience_(std::max(20, 3 * teams)) {}

  /// After a success it takes three times as many failures in a row, as when a licence server has gone.
  void see_success(int experiment) { failures_[experiment] = -2 * patience_; }

  void see(int experiment, const Response& response, int left) {
    if (is_useful(response)) {
      see_success(experiment);
    } else if (++failures_[experiment] >= patience_ && left >= patience_) {
      throw RunError(
          fmt::format("stopped, since one simulation after the other fails. The last: {}\n{}\n"
                      "Once the cause is mended, run again with --retry-failed.",
                      response.ok() ? "its curve ends too soon" : response.failure, response.log));
    }
  }

 private:
  std::vector<int> failures_;
  int patience_;
};

void write_line(const ProgressOutput& output, const std::string& line) {
  if (output.stream != nullptr) {
    std::fputs((line + '\n').c_str(), output.stream);
    std::fflush(output.stream);
  }
}

}  // namespace

void SimulatingEvaluator::announce(std::string_view activity) {
  own_work_ = activity;
  own_start_ = std::chrono::steady_clock::now();
  told_at_ = 0;
  write_line(output_, own_work_);
}

// The lines get rarer as the work goes on, so that they do not fill a log.
void SimulatingEvaluator::advance(double share) {
  constexpr double least_pause = 2;
  if (is_asked_to_stop()) {
    throw Interrupted("stopped early; the simulations are kept, and the same command goes on from them");
  }
  if (const double seconds = seconds_since(own_start_); seconds > 1.2 * told_at_ + least_pause) {
    told_at_ = seconds;
    write_line(output_, fmt::format("{}: {:.0f} %", own_work_, 100 * share));
  }
}

void SimulatingEvaluator::begin_series(std::string_view activity, int most_requests) {
  series_.emplace(output_, std::string(activity),
                  ProgressCount{.total = most_requests, .teams = teams_, .may_end_early = true});
}

std::vector<Response> SimulatingEvaluator::evaluate(std::span<const Request> requests, std::string_view activity) {
  FailureWatch watch(workload().experiments.size(), teams_);
  std::vector<Response> responses(requests.size());

  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (const Response* response = stored(requests[i])) {
      responses[i] = *response;
      if (is_useful(*response)) {
        watch.see_success(requests[i].experiment);
      }
    } else {
      places.push_back(i);
    }
  }

  // Second tries come last, so that they cannot use up job after job.
  const auto is_new = [&](std::size_t i) { return store().find(workload().key_of(requests[i])) == nullptr; };
  std::stable_partition(places.begin(), places.end(), is_new);
  std::vector<Request> missing(places.size());
  std::ranges::transform(places, missing.begin(), [&](std::size_t i) { return requests[i]; });

  auto left = static_cast<int>(missing.size());
  const auto total = static_cast<int>(requests.size());
  std::optional<Progress> own;
  if (series_) {
    series_->reuse(total - left);
  } else {
    own.emplace(output_, std::string(activity), ProgressCount{.total = total, .reused = total - left, .teams = teams_});
  }
  Progress& progress = series_ ? *series_ : *own;
  const auto finished = [&](std::size_t index, Response response) {
    const Request& request = missing[index];
    // A run with fields may fail for the disk's sake, which says nothing about its sample.
    // Nor is the machine's failure news the second time: a chain of jobs takes a longer journal for progress.
    const Response* earlier = store().find(workload().key_of(request));
    const bool is_repeat = response.may_pass_later && earlier != nullptr && earlier->may_pass_later;
    if ((response.ok() || request.fields.empty()) && !is_repeat) {
      store().add(workload().key_of(request), response);
      if (std::string reason = accept(request, response); !reason.empty()) {
        changes_.emplace(request.experiment, std::move(reason));
      }
    }
    if (!is_useful(response)) {
      settle(workload().key_of(request));
    }
    progress.count(is_useful(response));
    if (!series_) {
      watch.see(request.experiment, response, --left);
    }
    responses[places[index]] = std::move(response);
  };
  simulate(missing, finished, [&] { progress.refresh(); });
  return responses;
}

}  // namespace mesofit::farm
