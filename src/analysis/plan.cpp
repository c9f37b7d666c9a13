#include "analysis/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <numeric>

#include "analysis/compare/observations.hpp"
#include "analysis/identify/estimates.hpp"
#include "analysis/identify/posterior_checks.hpp"
#include "analysis/identify/training.hpp"
#include "analysis/plan/curve_parts.hpp"
#include "analysis/predict.hpp"
#include "analysis/requirements.hpp"
#include "analysis/scatter/bands.hpp"
#include "analysis/study_part.hpp"
#include "core/clock.hpp"
#include "inference/sensitivity.hpp"

namespace mesofit::analysis {
namespace {

std::vector<Curve> usable_curves(const Design& design, std::size_t experiment, const study::Comparison& comparison) {
  std::vector<Curve> curves;
  for (const SampleRow& row : design.table.rows) {
    if (row.failure.empty()) {
      curves.push_back(row.responses[experiment].channels.curve(comparison.x, comparison.y));
    }
  }
  return curves;
}

/// Gives a curve without data its points and its noise from the simulations, as data would have.
void settle_comparison(study::Comparison& comparison, std::span<const Curve> curves, Findings& findings) {
  if (comparison.data) {
    return;
  }
  if (const auto& open = comparison.open_points) {
    comparison.at = shared_points(curves, open->count, open->range);
  }
  double peaks = 0;
  for (const Curve& curve : curves) {
    peaks += peak(curve);
  }
  const double noise = comparison.noise.for_peak(peaks / static_cast<double>(curves.size()));
  if (comparison.at.empty() || noise == 0) {
    throw RunError(fmt::format("{}: {}; compare other channels", comparison.where.text(),
                               noise == 0 ? comparison.y + " is zero in all samples"
                                          : "there is no stretch of " + comparison.x + " that all samples pass"));
  }
  comparison.data = {.noise = noise};
  if (!comparison.noise.is_given) {
    findings.add(NoiseAssumed{comparison.where});
  }
}

study::Study as_if_measured(study::Study study, const Design& design, Summary& summary) {
  for (std::size_t index = 0; index < study.experiments.size(); ++index) {
    for (std::size_t curve = 0; study::Comparison & comparison : study.experiments[index].comparisons) {
      settle_comparison(comparison, usable_curves(design, index, comparison), summary.findings);
      CurveResult& shown = summary.experiments[index].comparisons[curve++];
      shown.at = comparison.at;
      shown.noise.assign(comparison.at.size(), comparison.data->noise);
    }
  }
  return study;
}

/// The places of these experiments' comparison points among all.
std::vector<int> points_of(const study::Study& study, const std::vector<int>& experiments) {
  std::vector<int> points;
  for (const Block& block : blocks_of(study)) {
    // A value of the parameters alone is known whichever experiments are done.
    const bool is_known =
        block.experiment == inference::MeasuredSeries::no_test || std::ranges::count(experiments, block.experiment) > 0;
    for (int i = 0; i < block.size && is_known; ++i) {
      points.push_back(static_cast<int>(block.first) + i);
    }
  }
  return points;
}

Expectation expectation_of(const inference::Forecast& forecast) {
  return {{forecast.relative_width.begin(), forecast.relative_width.end()}, forecast.verdicts};
}

std::vector<CurvePart> forecast_parts(const study::Study& study, const Design& design, int index,
                                      inference::Planner& planner) {
  std::vector<CurvePart> parts;
  int first_point = points_of(study, {index})[0];
  for (int curve = 0; const study::Comparison& comparison : study.experiments[index].comparisons) {
    for (PartOfCurve& part : parts_of_curve(usable_curves(design, index, comparison), comparison.at)) {
      const auto [first, last] = std::ranges::minmax(part.points, {}, [&](int point) { return comparison.at[point]; });
      for (int& point : part.points) {
        point += first_point;
      }
      parts.push_back({curve, part.name, comparison.at[first], comparison.at[last],
                       static_cast<int>(part.points.size()), expectation_of(planner.forecast(part.points))});
    }
    first_point += static_cast<int>(comparison.at.size());
    ++curve;
  }
  return parts;
}

Sensitivity sensitivity_of(double (*measure)(const Curve&), const study::Study& study, const Design& design, int index,
                           const inference::Simulations& simulations) {
  const study::Experiment& experiment = study.experiments[index];
  inference::Outcomes outcomes{.parameters = simulations.parameters,
                               .values = Eigen::VectorXd(simulations.parameters.rows()),
                               .is_random = experiment.model->is_random(),
                               .prior = study.copula};
  std::ranges::transform(usable_curves(design, index, experiment.comparisons[0]), outcomes.values.data(), measure);
  for (const study::Parameter& parameter : study.parameters) {
    outcomes.has_tails.push_back(!parameter.prior.is_cut_below() || !parameter.prior.is_cut_above());
  }
  const inference::Sensitivity found = inference::find_sensitivity(outcomes, derive_seed(study.seed, "sensitivity"));
  return {{found.first.begin(), found.first.end()},
          {found.total.begin(), found.total.end()},
          found.scatter,
          found.unexplained};
}

void set_forecasts(const study::Study& study, const Design& design, const inference::Simulations& simulations,
                   inference::Planner& planner, PlanSummary& summary) {
  const auto forecast = [&](const std::vector<int>& set) { return planner.forecast(points_of(study, set)); };
  std::vector<int> all(study.experiments.size());
  std::iota(all.begin(), all.end(), 0);

  summary.together = expectation_of(forecast(all));
  summary.smallest_set = inference::smallest_set(static_cast<int>(all.size()), forecast);
  for (const int index : all) {
    std::vector<int> others = all;
    std::erase(others, index);
    summary.plans.push_back(
        {.alone = expectation_of(forecast({index})),
         .left_out = others.empty() ? std::nullopt : std::optional(expectation_of(forecast(others))),
         .parts = forecast_parts(study, design, index, planner),
         .peak = sensitivity_of(peak, study, design, index, simulations),
         .work = sensitivity_of(work, study, design, index, simulations)});
  }
  if (const auto half = planner.with_half_the_simulations()) {
    summary.with_half_the_samples = expectation_of(*half);
    summary.short_of_samples = inference::short_of_simulations(*half, forecast(all));
  } else {
    summary.short_of_samples.resize(study.parameters.size());
    std::iota(summary.short_of_samples.begin(), summary.short_of_samples.end(), 0);
  }
}

Findings check_sobol_indices(std::span<const ExperimentPlan> plans) {
  constexpr double most_unexplained = 0.1;
  Findings findings;
  for (int index = 0; const ExperimentPlan& own : plans) {
    if (const double share = std::max(own.peak.unexplained, own.work.unexplained); share > most_unexplained) {
      findings.add(RoughSobolIndices{index, share, share == own.peak.unexplained});
    }
    ++index;
  }
  return findings;
}

}  // namespace

void check_for_plan(const study::Study& study) {
  check_learnable(study);
  check_for_predictions(study);
}

PlanSummary plan(const study::Study& whole, Evaluator& of_whole, const SampleObserver& observer) {
  check_for_plan(whole);
  StudyPart fitted(whole, whole.fitted_experiments(), of_whole);
  const study::Study& study = fitted.study;
  Evaluator& evaluator = fitted.evaluator;
  Design design = run_design(study, evaluator, observer, inference::least_simulations);
  PlanSummary summary{summary_of_design(study, design)};

  evaluator.announce("Training the networks");
  const auto start = std::chrono::steady_clock::now();
  const study::Study measured = as_if_measured(study, design, summary);
  const inference::Simulations simulations = simulations_of(measured, design, &summary.findings);
  for (const WildSamples& wild : summary.findings.of_kind<WildSamples>()) {
    std::erase_if(design.table.rows, [&](const SampleRow& row) { return std::ranges::count(wild.ids, row.id) > 0; });
  }
  inference::Planner planner(simulations, measurement_of(measured).noise, derive_seed(study.seed, "networks"),
                             watch_of(evaluator));
  set_forecasts(measured, design, simulations, planner, summary);
  set_expected_estimates(measured, planner, summary);
  summary.cost.training_seconds = seconds_since(start);

  summary.findings.add(check_coverage(planner.inverse().validation(), 0));
  summary.findings.add(check_size(study, design));
  summary.findings.add(check_sobol_indices(summary.plans));
  return summary;
}

}  // namespace mesofit::analysis
