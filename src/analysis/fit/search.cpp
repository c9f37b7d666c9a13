#include "analysis/fit/search.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>

#include "analysis/compare/observations.hpp"
#include "analysis/design/points.hpp"
#include "core/clock.hpp"
#include "inference/best_fit.hpp"
#include "inference/identification.hpp"
#include "search/evolutionary_search.hpp"

namespace mesofit::analysis {
namespace {

/// A formula is smooth to the last digit, and its evaluations cost nothing.
search::EvolutionarySearchOptions options_for_formulas(const Misfit& misfit) {
  return {.max_generations = std::numeric_limits<int>::max(),
          .target_cost = misfit.cost_at_share(1e-9),
          .patience = 40,
          .least_progress = 1e-4,
          .descent = {.max_iterations = 30,
                      .difference_step = 1e-8,
                      .least_radius = 1e-13,
                      .cost_tolerance = 1e-4,
                      .step_tolerance = 1e-13,
                      .reuses_jacobian = true},
          .basin_radius = 0.003};
}

/// A simulation's curve is smooth only to its solver's tolerance, so differences are long.
search::EvolutionarySearchOptions options_for_simulations(const Misfit& misfit) {
  // The misfit of a field is large at its best, and a gain of one in it already moves the answer by its error.
  const double count = misfit.weights().sum();
  const bool has_fields = !misfit.field_parts().empty();
  return {.max_generations = std::numeric_limits<int>::max(),
          .target_cost = has_fields ? 0 : 0.01 * count,
          .patience = 2,
          .least_progress = 0.02,
          .descent = {.max_iterations = 30,
                      .difference_step = 5e-3,
                      .least_radius = 1e-3,
                      .cost_tolerance = has_fields ? std::min(2e-3, 0.5 / count) : 2e-3,
                      .step_tolerance = 1e-6,
                      .reuses_jacobian = true},
          .basin_radius = 0.1};
}

/// The choice is stored, so that a fit goes on along the same path on any machine.
std::vector<double> best_of_network(const study::Study& study, const Design& design, Decisions& decisions) {
  constexpr int folds = 3;
  const inference::Simulations simulations = simulations_of(study, design);
  const inference::Measurement measurement = measurement_of(study);
  const Seed seed = derive_seed(study.seed, "start of the fit");
  const auto rows = static_cast<int>(simulations.parameters.rows());
  const inference::ForwardModel forward(simulations, measurement.noise, networks::make_folds(rows, folds, seed), seed);

  std::string question =
      fmt::format("start of the fit {} {} {} {} {}", study.seed, rows, fmt::join(measurement.values, " "),
                  fmt::join(measurement.noise, " "), fmt::join(measurement.weights, " "));
  for (const study::Experiment& experiment : study.experiments) {
    question += experiment.definition;
  }
  for (const study::Parameter& parameter : study.parameters) {
    question += parameter.prior.description();
  }
  const inference::RowFunction misfit =
      inference::weighted_residuals(measurement.values, measurement.noise, measurement.weights);
  const Eigen::VectorXd best =
      inference::find_best_fit([&](const Eigen::MatrixXd& points) { return misfit(forward.mean(points)); },
                               prior_of(study), forward.prior(), {.seed = seed});
  return decisions.settle_choice(stable_hash(question), values_at_point(study, best));
}

/// The best of the stored samples take the place of the first generation. Those with aggregates of their own are not
/// the fit's specimen, and only guide the network.
SearchOutcome start_from_design(const Design& design, const FitRuns& runs, search::EvolutionarySearchOptions& options) {
  const study::Study& study = runs.study();
  SearchOutcome outcome;
  const ParameterTransform transform(study.parameters);
  const bool is_random = study.is_random();
  for (const SampleRow& row : design.table.rows) {
    outcome.stored_samples += row.failure.empty() ? 1 : 0;
    if (row.failure.empty() && !is_random) {
      const Eigen::VectorXd residuals = runs.misfit().residuals(row.parameters, row.responses);
      options.known.push_back({transform.point_of(row.parameters), residuals, residuals.squaredNorm()});
    }
  }
  std::ranges::stable_sort(options.known, {}, &search::Trial::cost);
  options.known.resize(std::min<std::size_t>(options.known.size(), options.population));

  if (!has_only_formulas(study) &&
      outcome.stored_samples >= std::max(inference::least_simulations, 4 * transform.dimensions())) {
    const auto start = std::chrono::steady_clock::now();
    options.starts.push_back(transform.point_of(best_of_network(study, design, runs.evaluator().decisions())));
    outcome.started_from_network = true;
    outcome.training_seconds = seconds_since(start);
  }
  // The best is simulated under the fit's own record, from which the answer comes.
  if (!options.known.empty()) {
    options.starts.push_back(options.known[0].point);
    options.known.erase(options.known.begin());
  }
  return outcome;
}

SearchOutcome descend(const SearchPlan& plan, search::LevenbergMarquardtOptions options, FitRuns& runs) {
  options.max_iterations = plan.budget;
  search::Objective objective(runs.in(plan.transform), plan.budget);
  const search::LevenbergMarquardtSummary summary =
      search::levenberg_marquardt(objective, objective.evaluate(plan.transform.point_of(plan.start)), options);
  return {.converged = summary.stop_reason != search::StopReason::budget_spent, .iterations = summary.iterations};
}

}  // namespace

int fit_population(const study::Study& study, int dimensions, int budget) {
  int usual = (has_only_quick_models(study) ? 4 : 2) * (dimensions + 1);
  if (has_only_formulas(study)) {
    usual = std::clamp(10 * dimensions, 30, 200);
  }
  return study.fit.population.value_or(std::clamp(budget / 3, 2, usual));
}

search::LevenbergMarquardtOptions descent_for(const study::Study& study, const Misfit& misfit) {
  return (has_only_formulas(study) ? options_for_formulas(misfit) : options_for_simulations(misfit)).descent;
}

Design stored_design(const study::Study& whole, Evaluator& evaluator) {
  study::Study study = whole;
  if (study.design == study::DesignKind::latin_hypercube) {
    study.samples = evaluator.decisions().design_size(study.seed, static_cast<int>(study.parameters.size()));
  }
  Design design{.points = study.samples > 0 ? design_points(study, evaluator.decisions()) : Eigen::MatrixXd()};
  design.table = stored_samples(study, evaluator, design_requests(study, design.points));
  return design;
}

SearchOutcome search_best_fit(const SearchPlan& plan, const Design* design, FitRuns& runs) {
  const study::Study& study = runs.study();
  const bool is_formula = has_only_formulas(study);
  const Misfit& misfit = runs.misfit();
  const ParameterTransform& transform = plan.transform;
  const int budget = plan.budget;

  search::EvolutionarySearchOptions options =
      is_formula ? options_for_formulas(misfit) : options_for_simulations(misfit);
  options.seed = derive_seed(study.seed, "fit");
  options.population = fit_population(study, transform.dimensions(), budget + 2 * transform.dimensions());
  options.patience = study.fit.patience.value_or(!is_formula && has_only_quick_models(study) ? 4 : options.patience);
  options.starts = {transform.point_of(plan.start)};
  options.max_evaluations = is_formula ? budget - budget / 10 : budget;
  options.descent.rule = study.fit.steps_in_subspace ? search::StepRule::subspace : search::StepRule::damped;
  if (!study.fit.searches_globally) {
    return descend(plan, options.descent, runs);
  }
  SearchOutcome outcome = design != nullptr ? start_from_design(*design, runs, options) : SearchOutcome{};
  search::StopReason stop =
      search::evolutionary_search(runs.in(transform), transform.dimensions(), options).stop_reason;

  // A value that is many decades smaller than its range is found only on a logarithmic scale.
  if (const ParameterTransform other = transform.by_magnitude(); is_formula && other != transform &&
                                                                 runs.best().cost > options.target_cost &&
                                                                 runs.count() < options.max_evaluations) {
    options.max_evaluations -= runs.count();
    options.known.clear();
    options.starts.clear();
    stop = search::evolutionary_search(runs.in(other), transform.dimensions(), options).stop_reason;
  }
  // A last descent in a small box about the best point brings out its last digits.
  if (is_formula && !runs.best().values.empty() && runs.count() < budget) {
    const ParameterTransform near = transform.around(runs.best().values);
    search::Objective objective(runs.in(near), budget - runs.count());
    const search::Trial start{near.point_of(runs.best().values), runs.best().residuals, runs.best().cost};
    std::ignore = search::levenberg_marquardt(objective, start,
                                              {.max_iterations = 500,
                                               .difference_step = 1e-8,
                                               .least_radius = 1e-11,
                                               .cost_tolerance = 1e-10,
                                               .step_tolerance = 1e-11});
  }
  outcome.converged = stop == search::StopReason::converged;
  return outcome;
}

}  // namespace mesofit::analysis
