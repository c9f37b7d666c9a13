#include "analysis/identify.hpp"

#include <fmt/format.h>

#include "analysis/compare/size_effect.hpp"
#include "analysis/derived.hpp"
#include "analysis/design/failures.hpp"
#include "analysis/design/points.hpp"
#include "analysis/errors.hpp"
#include "analysis/identify/checked_fit.hpp"
#include "analysis/identify/estimates.hpp"
#include "analysis/identify/posterior_checks.hpp"
#include "analysis/identify/rounds.hpp"
#include "analysis/identify/training.hpp"
#include "analysis/predict.hpp"
#include "analysis/requirements.hpp"
#include "analysis/study_part.hpp"
#include "core/clock.hpp"
#include "inference/coverage.hpp"

namespace mesofit::analysis {

namespace {

Knowledge knowledge_by_networks(const study::Study& study, Evaluator& evaluator) {
  Design design = run_design(study, evaluator, {}, inference::least_simulations);
  const inference::Identification found = identify_in_rounds(study, evaluator, {}, design).last;
  return {values_at_points(study, found.posterior().draws), errors_of(study, found.mode.likelihood.budget())};
}

/// For a study whose experiments are all fitted.
IdentificationSummary identify_all(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer) {
  Design design = run_design(study, evaluator, observer, inference::least_simulations);
  const Rounds rounds = identify_in_rounds(study, evaluator, observer, design);
  const inference::Identification& found = rounds.last;

  IdentificationSummary summary{summary_of_design(study, design)};
  evaluator.announce("Checking the intervals");
  const auto start = std::chrono::steady_clock::now();
  const inference::Validation validation = inference::validate(
      found,
      {.seed = derive_seed(study.seed, "networks"), .model_error = study.model_error, .watch = watch_of(evaluator)});
  set_estimates(study, found, validation, summary);
  summary.cost.training_seconds = rounds.training_seconds + seconds_since(start);
  summary.rounds = rounds.history;
  summary.findings.add(rounds.findings);
  summary.findings.add(check_size(study, design));
  summary.findings.add(check_failures_near(found.posterior().draws, design));
  summary.findings.add(check_posterior(study, found));
  // On the model itself, only the quick sampler of this check can fall short, at values far from the answer.
  if (!summary.findings.data_lie_outside_model() && !found.predictor.is_exact()) {
    summary.findings.add(
        check_coverage(validation, study.model_error ? 0 : summary.errors.value().chance_along_curves));
  }

  const CheckedFit best = check_best_fit(study, evaluator, found);
  const std::vector<double> best_values = values_at_point(study, best.point);
  for (int i = 0; ParameterResult & parameter : summary.parameters) {
    parameter.posterior.value().best_fit = best_values[i];
    parameter.posterior.value().relevance = rounds.relevance[i++];
  }
  summary.best_fit_is_weighted = study.has_weights();
  add_best_fit(study, evaluator, best, found.models->forward, summary);
  summary.size_effect = size_effect_of_runs(study, best_values, summary.experiments);
  set_consequences(study, best_values, values_at_points(study, found.posterior().draws), Centre::posterior, summary);
  summary.withdraw_verdicts_if_outside();
  return summary;
}

}  // namespace

void check_for_identify(const study::Study& study) {
  check_learnable(study);
  check_for_predictions(study);
  if (study.samples > study::most_samples / study.rounds) {
    throw InputError({.file = study.file.string(), .key = "run.rounds"},
                     fmt::format("all rounds together have more than {} samples", study::most_samples), "use fewer");
  }
  check_has_data(study.fitted_part(), "identify");
}

IdentificationSummary identify(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer) {
  check_for_identify(study);
  StudyPart fitted(study, study.fitted_experiments(), evaluator);
  IdentificationSummary summary = identify_all(fitted.study, fitted.evaluator, observer);
  add_predictions(study, evaluator, knowledge_by_networks, summary);
  return summary;
}

}  // namespace mesofit::analysis
