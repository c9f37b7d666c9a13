#include "report/findings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/channels.hpp"
#include "core/text.hpp"
#include "report/numbers.hpp"

namespace mesofit::report {

std::string_view word_for(Identifiable verdict) {
  return verdict == Identifiable::yes ? "yes" : verdict == Identifiable::weakly ? "weakly" : "no";
}

RoundedEstimate rounded(const Estimate& estimate) {
  // Under a log prior the lower end can be far smaller than the standard deviation, and must not read as zero.
  const auto text = [&](double value) {
    const bool is_lost = value != 0 && estimate.interval[0] > 0 && value < estimate.std / 10;
    return is_lost ? significant(value, 2) : Notation::for_uncertainty(estimate.estimate, estimate.std)(value);
  };
  return {text(estimate.estimate), text(estimate.std), text(estimate.interval[0]), text(estimate.interval[1]),
          text(estimate.best_fit)};
}

double place_in_prior(const Parameter& parameter, double value) {
  return parameter.logarithmic ? std::log(value / parameter.min) / std::log(parameter.max / parameter.min)
                               : (value - parameter.min) / (parameter.max - parameter.min);
}

double value_in_prior(const Parameter& parameter, double place) {
  return parameter.logarithmic ? parameter.min * std::pow(parameter.max / parameter.min, place)
                               : std::lerp(parameter.min, parameter.max, place);
}

std::string peak_unit(const Experiment& experiment) {
  const std::string unit = experiment.comparisons.empty() ? "" : channel_unit(experiment.comparisons[0].y);
  return unit == "1" ? "" : unit;
}

std::string work_unit(const Experiment& experiment) {
  if (experiment.comparisons.empty()) {
    return "";
  }
  const std::string x = channel_unit(experiment.comparisons[0].x);
  if (x.empty() || channel_unit(experiment.comparisons[0].y).empty()) {
    return "";
  }
  return std::string(trimmed(peak_unit(experiment) + " " + (x == "1" ? "" : x)));
}

bool is_count(std::string_view fact, double value) {
  return !fact.ends_with("fraction") && value == std::round(value) && std::abs(value) < 1e15;
}

const Warning* outside_model(const Result& result) {
  const auto found = std::ranges::find(result.warnings, "data-outside-model", &Warning::code);
  return found == result.warnings.end() ? nullptr : &*found;
}

std::vector<std::size_t> largest_entries(const std::vector<double>& values, std::size_t most) {
  std::vector<std::size_t> indices(values.size());
  std::iota(indices.begin(), indices.end(), 0);
  std::ranges::stable_sort(indices, std::greater(), [&](std::size_t i) { return std::abs(values[i]); });
  indices.resize(std::min(indices.size(), most));
  std::ranges::sort(indices);
  return indices;
}

}  // namespace mesofit::report
