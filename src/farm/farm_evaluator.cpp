#include "farm/farm_evaluator.hpp"

namespace mesofit::farm {

store::Key FarmEvaluator::key_of(const Request& request) const {
  const bool is_random = farm_.workload().experiments[request.experiment].model->is_random();
  return {models_[request.experiment], request.parameters, is_random ? request.seed : 0};
}

const Response* FarmEvaluator::stored(const Request& request) const {
  const Response* response = request.fields.empty() ? store_.find(key_of(request)) : nullptr;
  if (response == nullptr) {
    return nullptr;
  }
  if (response->facts.contains(machine_failure_fact) && !failed_now_.contains(key_of(request))) {
    return nullptr;
  }
  const auto limit = response->facts.find(time_limit_fact);
  const std::optional<double> timeout = farm_.workload().timeout;
  const bool has_more_time = limit != response->facts.end() && (!timeout || *timeout > limit->second);
  return has_more_time ? nullptr : response;
}

std::vector<Response> FarmEvaluator::evaluate(std::span<const Request> requests, std::string_view activity) {
  std::vector<Response> responses(requests.size());
  std::vector<Request> missing;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (const Response* response = stored(requests[i])) {
      responses[i] = *response;
    } else {
      missing.push_back(requests[i]);
      places.push_back(i);
    }
  }

  Progress progress(output_, std::string(activity), static_cast<int>(requests.size()),
                    static_cast<int>(requests.size() - missing.size()));
  const auto finished = [&](std::size_t index, Response response) {
    // A run with fields may fail for the disk's sake, which says nothing about its sample.
    if (response.ok() || missing[index].fields.empty()) {
      store_.add(key_of(missing[index]), response);
    }
    if (!response.ok()) {
      failed_now_.insert(key_of(missing[index]));
    }
    progress.count(response.ok());
    responses[places[index]] = std::move(response);
  };
  farm_.run(missing, finished, [&] { progress.refresh(); });
  return responses;
}

}  // namespace mesofit::farm
