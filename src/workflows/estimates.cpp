#include "workflows/estimates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "workflows/observations.hpp"

namespace mesofit::workflows {
namespace {

std::vector<double> in_own_units(const stochastic::Distribution& prior, const Eigen::VectorXd& unit_values) {
  std::vector<double> values;
  for (const double value : unit_values) {
    values.push_back(prior.quantile(value));
  }
  return values;
}

report::Validation validation_of(const stochastic::Distribution& prior, const learning::Validation& all, int index) {
  report::Validation result{.coverage = all.coverage[index],
                            .truth = in_own_units(prior, all.truth.col(index)),
                            .estimate = in_own_units(prior, all.estimate.col(index)),
                            .lower = in_own_units(prior, all.lower.col(index)),
                            .upper = in_own_units(prior, all.upper.col(index))};
  double squares = 0;
  for (std::size_t i = 0; i < result.truth.size(); ++i) {
    squares += std::pow(result.estimate[i] - result.truth[i], 2);
  }
  result.rms_error = std::sqrt(squares / static_cast<double>(result.truth.size()));
  return result;
}

report::Identifiable verdict_of(learning::Verdict verdict) {
  switch (verdict) {
    case learning::Verdict::yes:
      return report::Identifiable::yes;
    case learning::Verdict::weakly:
      return report::Identifiable::weakly;
    default:
      return report::Identifiable::no;
  }
}

report::Estimate estimate_of(const stochastic::Distribution& prior, const learning::Identification& identification,
                             int index) {
  const learning::Posterior& posterior = identification.posterior;
  report::Estimate result{.identifiable = verdict_of(posterior.verdicts[index]),
                          .relative_width = posterior.relative_width[index],
                          .relevance = identification.models->forward.relevance()[index],
                          .draws = in_own_units(prior, posterior.draws.col(index)),
                          .validation = validation_of(prior, identification.models->inverse.validation(), index)};
  Eigen::ArrayXd sorted = Eigen::Map<Eigen::ArrayXd>(result.draws.data(), posterior.draws.rows());
  std::sort(sorted.begin(), sorted.end());
  const Eigen::Index tail = sorted.size() / 20;
  result.estimate = sorted.mean();
  result.std = std::sqrt((sorted - result.estimate).square().mean());
  result.interval = {sorted[tail], sorted[sorted.size() - 1 - tail]};
  return result;
}

std::vector<std::vector<double>> correlation_of(const std::vector<report::Parameter>& parameters) {
  std::vector<std::vector<double>> matrix;
  for (const report::Parameter& row : parameters) {
    matrix.emplace_back();
    for (const report::Parameter& column : parameters) {
      const report::Estimate& a = *row.posterior;
      const report::Estimate& b = *column.posterior;
      double sum = 0;
      for (std::size_t i = 0; i < a.draws.size(); ++i) {
        sum += (a.draws[i] - a.estimate) * (b.draws[i] - b.estimate);
      }
      const double scale = a.std * b.std * static_cast<double>(a.draws.size());
      matrix.back().push_back(&a == &b ? 1 : scale > 0 ? sum / scale : 0);
    }
  }
  return matrix;
}

Warning outside_model_warning(const study::Study& study, const learning::Plausibility& test) {
  return {"data-outside-model",
          fmt::format("No parameters within the ranges give a curve like the measured one, so the estimates and their "
                      "intervals are not to be believed. The nearest curve is {:.3g} standard deviations off, where "
                      "{:.2g} is usual and {:.2g} the limit. The data lie furthest {} it for {}. Check the units, the "
                      "specimen's dimensions and the ranges.",
                      test.distance, test.typical_distance, test.limit, test.worst_deviation > 0 ? "above" : "below",
                      describe_observation(study, test.worst_index))};
}

void warn_about(const report::Parameter& parameter, const Eigen::ArrayXd& unit_draws, std::vector<Warning>& warnings) {
  constexpr double rim = 0.05;
  constexpr double most_in_rim = 0.25;
  constexpr double least_coverage = 0.8;
  const double below = (unit_draws < rim).cast<double>().mean();
  const double above = (unit_draws > 1 - rim).cast<double>().mean();
  if (std::max(below, above) > most_in_rim) {
    warnings.push_back(
        {"estimate-at-bound",
         fmt::format("{} presses against its {} of {:.6g}, and may lie beyond. Widen its range.", parameter.name,
                     below > above ? "min" : "max", below > above ? parameter.min : parameter.max)});
  }
  if (const double coverage = parameter.posterior->validation.coverage; coverage < least_coverage) {
    warnings.push_back(
        {"low-coverage",
         fmt::format("The 90 % intervals of {} held the truth in only {:.0f} % of the unseen simulations, "
                     "so they are too narrow. Use more samples.",
                     parameter.name, 100 * coverage)});
  }
}

}  // namespace

void report_estimates(const study::Study& study, const learning::Identification& identification,
                      const Eigen::VectorXd& best_point, report::Result& result) {
  std::vector<Warning> warnings;
  const learning::Plausibility& test = identification.plausibility;
  result.plausibility = {test.distance, test.typical_distance, test.limit};
  if (test.outside_model) {
    warnings.push_back(outside_model_warning(study, test));
  }
  for (int index = 0; index < static_cast<int>(study.parameters.size()); ++index) {
    const stochastic::Distribution& prior = study.parameters[index].prior;
    report::Parameter& parameter = result.parameters[index];
    parameter.posterior = estimate_of(prior, identification, index);
    parameter.posterior->best_fit = prior.quantile(best_point[index]);
    warn_about(parameter, identification.posterior.draws.col(index), warnings);
  }
  result.correlation = correlation_of(result.parameters);
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
}

}  // namespace mesofit::workflows
