// What a study tells of itself once it is read.

#include <algorithm>
#include <numeric>

#include "study/study.hpp"

namespace mesofit::study {

bool Study::has_weights() const {
  const auto curve_has = [](const Comparison& own) { return own.weight != 1 || !own.range_weights.empty(); };
  const auto experiment_has = [&](const Experiment& own) {
    return std::ranges::any_of(own.comparisons, curve_has) ||
           std::ranges::any_of(own.fields, [](const FieldComparison& field) { return field.weight != 1; });
  };
  return std::ranges::any_of(experiments, experiment_has);
}

bool Study::has_value_of(const Experiment& experiment) const {
  return std::ranges::any_of(
      values, [&](const Value& value) { return std::ranges::count(value.experiments, experiment.name) > 0; });
}

std::vector<int> Study::fitted_experiments() const {
  std::vector<int> places(std::ranges::count(experiments, false, &Experiment::is_predicted));
  std::iota(places.begin(), places.end(), 0);
  return places;
}

Study Study::with_experiments(const std::vector<int>& places) const {
  Study part = *this;
  part.experiments.clear();
  for (const int place : places) {
    part.experiments.push_back(experiments[place]);
  }
  const auto is_lost = [&](const std::string& name) {
    return std::ranges::count(part.experiments, name, &Experiment::name) == 0;
  };
  std::erase_if(part.values, [&](const Value& value) { return std::ranges::any_of(value.experiments, is_lost); });
  if (places != fitted_experiments()) {
    part.fit.stages.clear();
    // A law through the peaks needs all of its beams.
    part.fit.peaks = fit.peaks == PeakTerm::data ? PeakTerm::data : PeakTerm::none;
  }
  return part;
}

}  // namespace mesofit::study
