#include "report/text/conclusions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/channels.hpp"
#include "core/text.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {

std::string_view word_for(Verdict verdict) {
  constexpr std::array words{"yes", "weakly", "no"};
  return words[static_cast<int>(verdict)];
}

std::string RoundedEstimate::typeset_interval() const {
  return typeset(lower) + " to " + typeset(upper);
}

RoundedEstimate rounded(const analysis::Estimate& estimate) {
  // Under a log prior the lower end can be far smaller than the standard deviation, and must not read as zero.
  const auto text = [&](double value) {
    const bool is_lost = value != 0 && estimate.interval[0] > 0 && value < estimate.std / 10;
    return is_lost ? significant(value, 2) : Notation::for_uncertainty(estimate.estimate, estimate.std)(value);
  };
  return {text(estimate.estimate), text(estimate.std), text(estimate.interval[0]), text(estimate.interval[1]),
          text(estimate.best_fit)};
}

double mean_interval_width(const analysis::Validation& validation) {
  return (std::reduce(validation.upper.begin(), validation.upper.end()) -
          std::reduce(validation.lower.begin(), validation.lower.end())) /
         static_cast<double>(validation.lower.size());
}

std::string listed(const std::vector<std::string>& names, std::string_view noun) {
  constexpr std::size_t most_named = 8;
  if (names.size() > most_named) {
    return counted(names.size(), noun);
  }
  if (names.size() < 2) {
    return names.empty() ? "" : names[0];
  }
  return fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

std::string names_with_verdict(const analysis::Summary& result, Verdict verdict) {
  std::vector<std::string> names;
  for (const analysis::ParameterResult& parameter : result.parameters) {
    if (parameter.posterior && parameter.posterior->identifiable == verdict) {
      names.push_back(parameter.name);
    }
  }
  return listed(names, "parameter");
}

std::string sufficiency_in_words(const analysis::ScatterSummary& scatter) {
  const std::string precision = significant(100 * scatter.precision, 3) + " %";
  if (scatter.suffices) {
    return fmt::format("The samples suffice: means and characteristic values are known within {} of the mean.",
                       precision);
  }
  return fmt::format(
      "The samples do not suffice to know every mean and characteristic value within {} of the mean. That takes "
      "about {}{}; run again with --samples, and those so far are kept.",
      precision, scatter.samples_needed, scatter.swept ? " for each value" : "");
}

std::string smallest_set_in_words(const analysis::PlanSummary& result) {
  const std::vector<int>& set = result.smallest_set;
  if (set.empty()) {
    return "None of the experiments is worth doing as it stands.";
  }
  if (set.size() == result.experiments.size()) {
    return "Every experiment is needed: without any one of them, a parameter gets a worse verdict.";
  }
  return fmt::format("The smallest set of experiments that earns each parameter the same verdict as all: {}.",
                     listed(names_of(result.experiments, set), "experiment"));
}

std::string need_of_samples_in_words(const analysis::PlanSummary& result) {
  if (!result.with_half_the_samples) {
    return "More samples would help: these are too few to try with half of them.";
  }
  if (result.short_of_samples.empty()) {
    return "More samples would gain little: half of them do nearly as well. The tests set the limit, not the networks.";
  }
  return fmt::format("More samples would sharpen {}: half of them do clearly worse.",
                     listed(names_of(result.parameters, result.short_of_samples), "parameter"));
}

std::string label_of(const analysis::CrackPattern& pattern, const analysis::ScatterSummary& result) {
  constexpr std::array ranks{"the median", "the weakest", "the strongest"};
  const char* rank = ranks[static_cast<int>(pattern.rank)];
  return result.swept ? fmt::format("{} at {} = {:g}", rank, result.parameters[*result.swept].name, pattern.swept_value)
                      : rank;
}

std::string combination_in_words(const analysis::Summary& result, const analysis::Combination& combination) {
  std::vector<std::string> changes;
  for (std::size_t i = 0; i < combination.parameters.size(); ++i) {
    changes.push_back(fmt::format("{} {} by {}", result.parameters[combination.parameters[i]].name,
                                  combination.changes[i] > 0 ? "higher" : "lower",
                                  significant(std::abs(combination.changes[i]), 2)));
  }
  return fmt::format("{} trade off: with {}, the curves fit about as well.",
                     listed(names_of(result.parameters, combination.parameters), "parameter"),
                     listed(changes, "change"));
}

double place_in_prior(const analysis::ParameterResult& parameter, double value) {
  return parameter.logarithmic ? std::log(value / parameter.min) / std::log(parameter.max / parameter.min)
                               : (value - parameter.min) / (parameter.max - parameter.min);
}

double value_in_prior(const analysis::ParameterResult& parameter, double place) {
  return parameter.logarithmic ? parameter.min * std::pow(parameter.max / parameter.min, place)
                               : std::lerp(parameter.min, parameter.max, place);
}

std::optional<double> measured_peak(const analysis::ExperimentResult& experiment) {
  const auto peak = std::ranges::find(experiment.measured.quantities, "peak", &MeasuredQuantity::name);
  if (peak == experiment.measured.quantities.end() || experiment.comparisons[0].measured.empty()) {
    return std::nullopt;
  }
  return peak->mean();
}

std::string peak_unit(const analysis::ExperimentResult& experiment) {
  const std::string unit = experiment.comparisons.empty() ? "" : channel_unit(experiment.comparisons[0].y);
  return unit == "1" ? "" : unit;
}

std::string work_unit(const analysis::ExperimentResult& experiment) {
  if (experiment.comparisons.empty()) {
    return "";
  }
  return unit_of_work(experiment.comparisons[0].x, experiment.comparisons[0].y);
}

bool is_count(std::string_view fact, double value) {
  return !fact.ends_with("fraction") && value == std::round(value) && std::abs(value) < 1e15;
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
