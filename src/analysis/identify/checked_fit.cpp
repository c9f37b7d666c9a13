#include "analysis/identify/checked_fit.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/compare/field_results.hpp"
#include "analysis/compare/observations.hpp"
#include "analysis/compare/responses.hpp"
#include "analysis/design/points.hpp"
#include "analysis/errors.hpp"
#include "search/differences.hpp"

namespace mesofit::analysis {
namespace {

constexpr int most_corrections = 3;

/// So many that their mean is about as sure as the network, which has a dozen samples for each thing that it learns.
int sets_of_aggregates(const study::Study& study) {
  return std::clamp(study.samples / 12, 8, 32);
}

std::vector<Request> requests_at(const study::Study& study, const Eigen::VectorXd& point, int round) {
  const int sets = study.is_random() ? sets_of_aggregates(study) : 1;
  std::vector<Request> requests;
  for (int set = 0; set < sets; ++set) {
    const Seed seed = derive_seed(study.seed, "check", round * sets + set);
    for (int index = 0; const study::Experiment& experiment : study.experiments) {
      requests.push_back({index++, values_at_point(study, point), derive_seed(seed, experiment.name)});
    }
  }
  return requests;
}

CheckedFit simulate_at(const study::Study& study, Evaluator& evaluator, const Eigen::VectorXd& point, int round) {
  const auto& experiments = study.experiments;
  const std::vector<Request> requests = requests_at(study, point, round);
  const std::vector<Response> responses =
      evaluator.evaluate(requests, round == 0 ? "check of the best fit" : "check of the corrected fit");

  CheckedFit fit{.point = point};
  for (std::size_t first = 0; first < requests.size(); first += experiments.size()) {
    std::string failure;
    for (std::size_t index = 0; index < experiments.size(); ++index) {
      failure = failure.empty() ? failure_of(experiments[index], responses[first + index]) : failure;
      fit.seconds += responses[first + index].seconds;
      ++fit.simulations;
    }
    if (!failure.empty()) {
      fit.failures.push_back(failure);
    } else {
      fit.requests.emplace_back(&requests[first], &requests[first] + experiments.size());
      fit.responses.emplace_back(&responses[first], &responses[first] + experiments.size());
    }
  }
  if (const auto sets = static_cast<int>(fit.responses.size()); sets > 0) {
    const std::vector<double>& values = requests[0].parameters;
    Eigen::MatrixXd curves(observation_of(study, values, fit.responses[0]).size(), sets);
    for (int set = 0; set < sets; ++set) {
      curves.col(set) = observation_of(study, values, fit.responses[set]);
    }
    fit.mean = curves.rowwise().mean();
    fit.variance_of_mean = (curves.colwise() - fit.mean).rowwise().squaredNorm() / std::max(1, sets * (sets - 1));
  }
  return fit;
}

/// The best fit's sum of squares for the simulations' mean; infinite unless most of them succeeded.
double misfit_of(const CheckedFit& fit, const inference::RowFunction& residuals, const inference::Prior& prior) {
  if (fit.responses.size() <= fit.failures.size()) {
    return HUGE_VAL;
  }
  return residuals(fit.mean.transpose()).squaredNorm() + prior.residuals(prior.values_at(fit.point)).squaredNorm();
}

/// Whether the simulations' mean is further from the expected curve than their number explains, and by enough to
/// matter beside the noise.
bool differs(const CheckedFit& fit, const Eigen::VectorXd& expected, const Eigen::VectorXd& noise) {
  const Eigen::ArrayXd variance = fit.variance_of_mean.array() + (0.2 * noise.array()).square();
  return ((fit.mean - expected).array().square() / variance).mean() > 2;
}

void set_bands(const study::Study& study, const CheckedFit& fit, const inference::ForwardModel& forward,
               std::vector<ExperimentResult>& experiments) {
  const Eigen::VectorXd half_width = stochastic::normal_95 * expected_spread(study, forward.predict(fit.point).std);
  const Eigen::VectorXd expected = forward.predict(fit.point).mean;
  Eigen::Index place = 0;
  for (ExperimentResult& experiment : experiments) {
    for (CurveResult& comparison : experiment.comparisons) {
      if (comparison.data.empty()) {
        continue;
      }
      FittedBand& band = comparison.fit.emplace();
      for (std::size_t i = 0; i < comparison.at.size(); ++i, ++place) {
        band.mean.push_back(fit.mean[place]);
        band.network.push_back(expected[place]);
        band.low.push_back(fit.mean[place] - half_width[place]);
        band.high.push_back(fit.mean[place] + half_width[place]);
      }
    }
  }
}

/// The sensitivities d curve / d log(parameter), by central differences of the forward network.
FieldSlopes slopes_of_network(const study::Study& study, const Eigen::VectorXd& point,
                              const inference::ForwardModel& forward) {
  constexpr double step = 0.02;
  const Eigen::VectorXd centre = forward.mean(point.transpose()).transpose();
  // The steps are in the unit cube, and the differences are over the parameters' own values.
  const auto evaluate = [&](std::span<const search::Offset> offsets) {
    std::vector<search::Neighbour> neighbours;
    for (const auto& [i, change] : offsets) {
      Eigen::VectorXd side = point;
      side[i] = change < 0 ? std::max(point[i] + change, step / 2) : std::min(point[i] + change, 1 - step / 2);
      neighbours.push_back({values_at_point(study, side)[i], forward.mean(side.transpose()).transpose()});
    }
    return neighbours;
  };
  const Eigen::VectorXd values = Eigen::VectorXd::Map(values_at_point(study, point).data(), point.size());
  const Eigen::VectorXd steps = Eigen::VectorXd::Constant(point.size(), step);
  const search::Differences differences =
      search::difference_jacobian(evaluate, values, centre, steps, search::Scheme::central);
  return {centre, differences.jacobian * values.asDiagonal()};
}

}  // namespace

CheckedFit check_best_fit(const study::Study& study, Evaluator& evaluator,
                          const inference::Identification& identification) {
  const Seed seed = derive_seed(study.seed, "networks");
  inference::Measurement measurement = measurement_of(study);
  measurement.noise =
      spread_of_data(study, identification.models->forward.predict(identification.posterior().mean).std);
  if (!study.has_weights()) {
    measurement.weights = {};
  }
  Eigen::VectorXd point = inference::corrected_best_fit(identification, measurement, {}, seed);
  if (!evaluator.can_simulate()) {
    return {.point = point};
  }

  const inference::RowFunction residuals = inference::misfit_of_curves(identification, measurement);
  const inference::Predictor& predictor = identification.predictor;
  Eigen::VectorXd correction = Eigen::VectorXd::Zero(measurement.values.size());
  CheckedFit best;
  int simulations = 0;
  double seconds = 0;
  for (int round = 0; round < most_corrections; ++round) {
    const CheckedFit fit = simulate_at(study, evaluator, point, round);
    simulations += fit.simulations;
    seconds += fit.seconds;
    if (round == 0 || misfit_of(fit, residuals, predictor.prior()) < misfit_of(best, residuals, predictor.prior())) {
      best = fit;
    }
    const Eigen::VectorXd predicted = predictor.curves_at(point.transpose()).transpose();
    if (fit.responses.empty() || !differs(fit, predicted + correction, measurement.noise)) {
      break;
    }
    // Output space mapping: the network is shifted by its error at this point, and searched again.
    correction = fit.mean - predicted;
    point = inference::corrected_best_fit(identification, measurement, correction, seed);
  }
  best.simulations = simulations;
  best.seconds = seconds;
  return best;
}

void add_best_fit(const study::Study& study, Evaluator& evaluator, const CheckedFit& fit,
                  const inference::ForwardModel& forward, Summary& summary) {
  summary.cost.checks += fit.simulations;
  summary.cost.simulation_seconds += fit.seconds;
  if (fit.responses.empty()) {
    summary.findings.add(BestFitUnchecked{fit.failures.empty() ? std::nullopt : std::optional(fit.failures[0])});
    return;
  }
  if (const auto failed = static_cast<int>(fit.failures.size()); failed > 0) {
    summary.findings.add(FailedChecks{failed, failed + static_cast<int>(fit.responses.size()), fit.failures[0]});
  }

  set_bands(study, fit, forward, summary.experiments);
  set_values(study, fit.mean, summary);
  if (!field_parts_of(study).empty()) {
    set_field_sensitivities(study, slopes_of_network(study, fit.point, forward), summary.experiments);
  }
  for (int index = 0; index < std::ssize(study.experiments); ++index) {
    std::vector<Response> runs;
    runs.reserve(fit.responses.size());
    for (const std::vector<Response>& set : fit.responses) {
      runs.push_back(set[index]);
    }
    set_runs(study.experiments[index], runs, summary.experiments[index]);
    summary.findings.add(model_warnings(index, runs, ModelWarning::Among::runs_of_best_fit));
  }
  show_runs(fit.requests[0], fit.responses[0], evaluator, summary);
  summary.findings.add(missed_fields(summary.experiments));
}

}  // namespace mesofit::analysis
