#include "analysis/fit/runs.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/compare/responses.hpp"
#include "analysis/design/design.hpp"
#include "analysis/design/points.hpp"

namespace mesofit::analysis {

std::vector<Request> FitRuns::requests_for(const std::vector<double>& values) const {
  std::vector<Request> requests;
  for (int index = 0; const study::Experiment& experiment : study_.experiments) {
    requests.push_back({index++, values, nominal_seed(study_, experiment)});
  }
  return requests;
}

std::vector<search::Residuals> FitRuns::evaluate(const std::vector<std::vector<double>>& sets) {
  const std::vector<study::Experiment>& experiments = study_.experiments;
  std::vector<Request> requests;
  std::vector<std::vector<double>> new_sets;
  for (const std::vector<double>& values : sets) {
    if (known_.try_emplace(values).second) {
      const std::vector<Request> own = requests_for(values);
      const auto is_stored = [&](const Request& request) { return evaluator_.stored(request) != nullptr; };
      reused_ += std::ranges::all_of(own, is_stored) ? 1 : 0;
      requests.insert(requests.end(), own.begin(), own.end());
      new_sets.push_back(values);
    }
  }

  const std::vector<Response> responses = evaluator_.evaluate(requests, "fit");
  for (std::size_t set = 0; set < new_sets.size(); ++set) {
    const auto own = std::span(responses).subspan(set * experiments.size(), experiments.size());
    const std::vector<double>& values = sets_.emplace_back(new_sets[set]);
    const auto is_usable = [this](const study::Experiment& experiment, const Response& response) {
      const std::string failure = failure_of(experiment, response);
      first_failure_ = first_failure_.empty() ? failure : first_failure_;
      return failure.empty();
    };
    if (std::ranges::equal(experiments, own, is_usable)) {
      offer(values, known_[values].emplace(misfit_.residuals(values, own)));
    }
  }

  std::vector<search::Residuals> results(sets.size());
  std::ranges::transform(sets, results.begin(), [&](const std::vector<double>& values) { return known_.at(values); });
  return results;
}

search::BatchResiduals FitRuns::in(const ParameterTransform& transform) {
  return [this, transform](std::span<const Eigen::VectorXd> points) {
    std::vector<std::vector<double>> sets(points.size());
    std::ranges::transform(points, sets.begin(),
                           [&](const Eigen::VectorXd& point) { return transform.values_at(point); });
    return evaluate(sets);
  };
}

void FitRuns::offer(const std::vector<double>& values, const Eigen::VectorXd& residuals) {
  if (const double cost = residuals.squaredNorm(); cost < best_.cost) {
    best_ = {values, residuals, cost};
    history_.x.push_back(count());
    history_.y.push_back(std::sqrt(cost / misfit_.weights().sum()));
  }
}

SampleTable FitRuns::table(int first_id) const {
  std::vector<Request> requests;
  for (const std::vector<double>& values : sets_) {
    std::ranges::move(requests_for(values), std::back_inserter(requests));
  }
  SampleTable table = stored_samples(study_, evaluator_, requests);
  for (SampleRow& row : table.rows) {
    row.id += first_id;
    row.is_of_design = false;
  }
  return table;
}

}  // namespace mesofit::analysis
