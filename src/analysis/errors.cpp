#include "analysis/errors.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "analysis/compare/observations.hpp"

namespace mesofit::analysis {
namespace {

std::vector<ErrorSize> as_error_sizes(const auto& pairs) {
  std::vector<ErrorSize> sizes;
  sizes.reserve(pairs.size());
  for (const auto& [size, probability] : pairs) {
    sizes.push_back({size, probability});
  }
  return sizes;
}

std::vector<ErrorSize> marginal_of(const std::vector<inference::ErrorCase>& cases, double inference::ErrorCase::*size) {
  std::map<double, double> probabilities;
  for (const inference::ErrorCase& error : cases) {
    probabilities[error.*size] += error.probability;
  }
  return as_error_sizes(probabilities);
}

}  // namespace

CarriedErrors prior_errors(const study::Study& study) {
  return {as_error_sizes(inference::prior_along_curves(study.model_error)),
          as_error_sizes(inference::prior_between_tests(study.model_error)),
          std::vector(study.parameters.size(), std::numbers::sqrt2 / inference::least_sensitivity_of_peaks),
          std::vector(study.parameters.size(), 0.0)};
}

ErrorSummary errors_of(const study::Study& study, const inference::ErrorBudget& budget) {
  const auto& [noise, specimens, along_curves, between_tests, network] = budget.shares;
  ErrorSummary errors{prior_errors(study), study.model_error, noise, specimens, along_curves, between_tests, network};
  errors.along_curves = marginal_of(budget.cases, &inference::ErrorCase::along_curve);
  errors.has_several_tests = budget.has_several_tests;
  if (budget.has_several_tests) {
    errors.between_tests = marginal_of(budget.cases, &inference::ErrorCase::between_tests);
  }
  errors.spread_of_new_test.assign(budget.spread_of_new_test.begin(), budget.spread_of_new_test.end());
  errors.has_replicates = budget.specimens.of_parameters.size() > 0;
  if (errors.has_replicates) {
    errors.specimen_scatter.assign(budget.specimens.of_parameters.begin(), budget.specimens.of_parameters.end());
    errors.own_along_curve = budget.specimens.along_curve;
  }
  errors.noise_factor = typical_size(marginal_of(budget.cases, &inference::ErrorCase::noise_factor));
  for (const inference::ErrorCase& error : budget.cases) {
    if (error.along_curve > 0) {
      errors.chance_along_curves += error.probability;
      errors.length += error.probability * error.length;
    }
  }
  errors.length = errors.chance_along_curves > 0 ? errors.length / errors.chance_along_curves : 0;
  return errors;
}

void set_errors(const study::Study& study, const inference::ErrorBudget& budget, Summary& summary) {
  const std::vector<Block> blocks = blocks_of(study);
  for (const int series : budget.false_starts) {
    summary.findings.add(FalseStart{blocks[series].experiment, blocks[series].comparison->x});
  }
  if (!summary.errors.emplace(errors_of(study, budget)).has_replicates) {
    return;
  }
  Eigen::VectorXd estimates(summary.parameters.size());
  std::ranges::transform(summary.parameters, estimates.begin(),
                         [](const auto& own) { return own.posterior.value().estimate; });
  const Eigen::VectorXd units = prior_of(study).deviation_units(estimates);
  const inference::SpecimenScatter& scatter = budget.specimens;
  for (int i = 0; i < units.size(); ++i) {
    summary.parameters[i].posterior.value().scatter = {
        units[i] * scatter.of_parameters[i], {units[i] * scatter.intervals(i, 0), units[i] * scatter.intervals(i, 1)}};
  }
}

void set_values(const study::Study& study, const Eigen::VectorXd& observation, Summary& summary) {
  constexpr double largest_deviation = 3;
  constexpr double tolerated_share = 0.03;
  for (int index = 0; index < std::ssize(study.values); ++index) {
    const study::Value& value = study.values[index];
    const double fitted = observation.tail(std::ssize(study.values))[index];
    summary.values.push_back({value.text, value.measured, value.std, fitted});
    const double deviation = (fitted - value.mean()) * std::sqrt(value.measured.size()) / value.std;
    if (std::abs(deviation) > largest_deviation && std::abs(fitted / value.mean() - 1) > tolerated_share) {
      summary.findings.add(ValueMissed{index, deviation});
    }
  }
}

}  // namespace mesofit::analysis
