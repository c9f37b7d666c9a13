#include "farm/farm_evaluator.hpp"

#include <fmt/format.h>
#include <algorithm>

namespace mesofit::farm {
namespace {

/// Ends a batch of which nothing will come, before it has used up the user's allocation.
class FailureWatch {
 public:
  /// Quick failures come in before slow successes, so each team gets a few tries.
  FailureWatch(std::size_t experiments, int teams) : failures_(experiments), patience_(std::max(20, 3 * teams)) {}

  void see_success(int experiment) { failures_[experiment] = -1; }

  void see(int experiment, const Response& response, int left) {
    if (response.ok()) {
      see_success(experiment);
    } else if (failures_[experiment] >= 0 && ++failures_[experiment] >= patience_ && left >= patience_) {
      throw RunError(fmt::format("stopped, since the first {} simulations of an experiment all failed: {}\n{}",
                                 patience_, response.failure, response.log));
    }
  }

 private:
  /// Negative once there has been a success.
  std::vector<int> failures_;
  int patience_;
};

}  // namespace

std::vector<Response> FarmEvaluator::evaluate(std::span<const Request> requests, std::string_view activity) {
  const Workload& workload = farm_.workload();
  FailureWatch watch(workload.experiments.size(), farm_.layout().teams());
  std::vector<Response> responses(requests.size());
  std::vector<Request> missing;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (const Response* response = stored(requests[i])) {
      responses[i] = *response;
      if (response->ok()) {
        watch.see_success(requests[i].experiment);
      }
    } else {
      missing.push_back(requests[i]);
      places.push_back(i);
    }
  }

  auto left = static_cast<int>(missing.size());
  Progress progress(output_, std::string(activity),
                    {.total = static_cast<int>(requests.size()),
                     .reused = static_cast<int>(requests.size()) - left,
                     .teams = farm_.layout().teams()});
  const auto finished = [&](std::size_t index, Response response) {
    const Request& request = missing[index];
    // A run with fields may fail for the disk's sake, which says nothing about its sample.
    if (response.ok() || request.fields.empty()) {
      journal_.add(workload.key_of(request), response);
    }
    if (!response.ok()) {
      settle(workload.key_of(request));
    }
    progress.count(response.ok());
    watch.see(request.experiment, response, --left);
    responses[places[index]] = std::move(response);
  };
  farm_.run(missing, finished, [&] { progress.refresh(); });
  return responses;
}

}  // namespace mesofit::farm
