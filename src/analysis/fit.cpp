#include "analysis/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "analysis/compare/responses.hpp"
#include "analysis/compare/size_effect.hpp"
#include "analysis/derived.hpp"
#include "analysis/design/failures.hpp"
#include "analysis/errors.hpp"
#include "analysis/fit/best_run.hpp"
#include "analysis/fit/laplace.hpp"
#include "analysis/fit/search.hpp"
#include "analysis/fit/stages.hpp"
#include "analysis/predict.hpp"
#include "analysis/requirements.hpp"
#include "analysis/study_part.hpp"

namespace mesofit::analysis {
namespace {

Findings what_fit_ignores(const study::Study& study) {
  Findings findings;
  for (int index = 0; index < std::ssize(study.experiments); ++index) {
    if (study.experiments[index].model->is_random()) {
      findings.add(OneSpecimen{index});
    }
  }
  return findings;
}

/// The fit's own samples. They are numbered on from those of the stored design, and the observer gets both.
SampleTable collect_samples(const Design& design, const FitRuns& runs, const SampleObserver& observer) {
  SampleTable own = runs.table(design.table.rows.empty() ? 0 : static_cast<int>(design.points.rows()));
  if (observer) {
    SampleTable all = design.table;
    all.rows.insert(all.rows.end(), own.rows.begin(), own.rows.end());
    observer(all);
  }
  return own;
}

void add_search(const StagedSearch& staged, const FitRuns& runs, const SampleTable& samples, FitSummary& summary) {
  summary.search = staged.search;
  summary.cost = staged.cost;
  summary.cost.reused += runs.reused();
  summary.cost.run += runs.count() - runs.reused();
  add_samples(samples, summary);
  summary.findings.add(staged.findings);
  if (!staged.search.converged) {
    summary.findings.add(BudgetSpent{staged.search.budget});
  }
  // A global search on a formula is bound to meet values at which that is not defined.
  if (const auto failed = failed_samples(samples); failed && !has_only_formulas(runs.study())) {
    summary.findings.add(*failed);
  }
}

void add_errors(const Expansion& expansion, const LaplaceApproximation& laplace, const FitRuns& runs,
                FitSummary& summary) {
  for (std::size_t i = 0; i < laplace.estimates.size(); ++i) {
    summary.parameters[i].posterior = laplace.estimates[i];
  }
  summary.correlation = laplace.correlation;
  summary.linearised = laplace.errors;
  set_errors(runs.study(), expansion.likelihood.budget(), summary);
  summary.cost.checks += laplace.finer_simulations;
  summary.findings.add(laplace.findings);
  for (std::size_t index = 0; const FieldPart& part : runs.misfit().field_parts()) {
    MeasuredField& field = summary.experiments[part.experiment].fields[part.field];
    (part.is_load ? field.inflation_of_loads : field.inflation) = expansion.inflations[index++];
  }
  set_field_sensitivities(runs.study(), laplace.field_slopes, summary.experiments);
}

/// For a study whose experiments are all fitted. Unless `is_shown`, the summary has only the posterior.
FitSummary fit_all(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer, bool is_shown) {
  const Misfit misfit(study);
  const Design design = stored_design(study, evaluator);
  FitRuns runs(study, evaluator, misfit);
  FitSummary summary{summary_of_study(study)};

  StagedSearch staged;
  FitRuns::Best best;
  std::optional<Expansion> expansion;
  std::optional<LaplaceApproximation> laplace;
  try {
    const std::int64_t most_requests = fit_budget(study) * std::ssize(study.experiments);
    const Series series(evaluator, "fit",
                        static_cast<int>(std::min<std::int64_t>(most_requests, std::numeric_limits<int>::max())));
    staged = search_in_stages(design, runs);
    best = runs.best();
    summary.best_fit_is_weighted = study.has_weights() || study.fit.weighs_by_peak ||
                                   study.fit.peaks != study::PeakTerm::none || !staged.findings.all().empty();
    if (!best.values.empty()) {
      const int spent = staged.cost.run + staged.cost.reused + runs.count() + 2 * static_cast<int>(best.values.size());
      expansion = expand_at_mode(best, fit_budget(study) - spent, runs);
      best = summary.best_fit_is_weighted ? best : expansion->at;
      laplace = approximate_at(*expansion, best.values, runs);
    }
  } catch (const Interrupted&) {
    collect_samples(design, runs, observer);
    throw;
  }
  const SampleTable samples = collect_samples(design, runs, observer);
  require_usable(samples, 1);
  if (!expansion || !laplace) {
    throw RunError(
        "every simulated curve is too far from the data for its distance to be a number; narrow the parameters' "
        "ranges");
  }

  summary.findings.add(what_fit_ignores(study));
  staged.search.converged = staged.search.converged && expansion->rest_of_way.isZero(0);
  add_search(staged, runs, samples, summary);
  add_errors(*expansion, *laplace, runs, summary);
  if (is_shown) {
    add_best_run(runs, best.values, summary);
    set_values(study, misfit.observation_with(best.residuals), summary);
    summary.size_effect = size_effect_of_runs(study, best.values, summary.experiments);
    set_consequences(study, best.values, laplace->draws, Centre::best_fit, summary);
    summary.withdraw_verdicts_if_outside();
  }
  return summary;
}

}  // namespace

int fit_budget(const study::Study& whole) {
  if (whole.fit.budget) {
    return *whole.fit.budget;
  }
  const study::Study study = whole.fitted_part();
  if (has_only_formulas(study)) {
    return 50'000;
  }
  const int for_each_dimension = has_only_quick_models(study) ? 400 : 80;
  return for_each_dimension * study.fit.search_dimensions(static_cast<int>(study.parameters.size()));
}

// Messages between ranks would cost more than a formula does.
int fit_width(const study::Study& study) {
  const auto dimensions = static_cast<int>(study.parameters.size());
  const int sets = std::max(fit_population(study, dimensions, fit_budget(study)), 2 * dimensions);
  return has_only_formulas(study) ? 1 : sets * static_cast<int>(study.experiments.size());
}

void check_for_fit(const study::Study& study) {
  check_has_parameters(study, "fit");
  check_for_predictions(study);
  const study::Study fitted = study.fitted_part();
  check_has_data(fitted, "fit");
  std::ignore = Misfit(fitted);
  const auto dimensions = static_cast<int>(study.parameters.size());
  const int least = (study.fit.stages.empty() ? 1 : 2) * study.fit.search_dimensions(dimensions) + 2 * dimensions + 3;
  if (fit_budget(study) < least) {
    throw InputError({.file = study.file.string(), .key = "fit.budget"},
                     fmt::format("{} sets of values are too few for one step and the covariance", fit_budget(study)),
                     fmt::format("allow {} at least; 30 for each parameter serve well", least));
  }
}

FitSummary fit(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer) {
  check_for_fit(study);
  StudyPart fitted(study, study.fitted_experiments(), evaluator);
  FitSummary summary = fit_all(fitted.study, fitted.evaluator, observer, true);
  add_predictions(
      study, evaluator,
      [](const study::Study& part, Evaluator& own) { return knowledge_of(fit_all(part, own, {}, false)); }, summary);
  return summary;
}

}  // namespace mesofit::analysis
