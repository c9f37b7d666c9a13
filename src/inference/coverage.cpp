#include "inference/coverage.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "networks/dense_algebra.hpp"
#include "networks/standardisation.hpp"
#include "stochastic/chain_resampling.hpp"
#include "stochastic/sample_summary.hpp"

namespace mesofit::inference {
namespace {

/// `measured` as it would be for a specimen with these readings, before any error. Each curve's peak is its own.
Observed observed_like(Observed measured, const Eigen::VectorXd& readings) {
  std::map<int, std::pair<double, double>> largest;
  for (int i = 0; const Reading& reading : measured.readings) {
    auto& [of_data, of_own] = largest[reading.series];
    of_data = std::max(of_data, std::abs(measured.values[i]));
    of_own = std::max(of_own, std::abs(readings[i++]));
  }
  for (Reading& reading : measured.readings) {
    const auto& [of_data, of_own] = largest[reading.series];
    reading.peak *= of_data > 0 ? of_own / of_data : 1;
  }
  return {std::move(measured.readings), readings};
}

/// What the specimens' deviations of the parameters add to the readings. Each test has its own.
Eigen::VectorXd draw_deviations(const Observed& observed, const LocalModel& local, const Eigen::VectorXd& scatter,
                                Random& random) {
  Eigen::VectorXd changes = Eigen::VectorXd::Zero(observed.values.size());
  std::map<int, Eigen::VectorXd> of_test;
  for (int i = 0; i < changes.size() && scatter.size() > 0; ++i) {
    const Reading& reading = observed.readings[i];
    if (reading.test == MeasuredSeries::no_test) {
      continue;
    }
    const auto [own, is_new] = of_test.try_emplace(reading.test);
    if (is_new) {
      const Eigen::VectorXd drawn =
          scatter.unaryExpr([&](double std) { return std * random.normal() / std::sqrt(reading.specimens); });
      // Beyond the model's range, its slopes go on.
      Eigen::MatrixXd within = drawn.transpose();
      own->second = local.deviated(within).transpose() - local.readings;
      own->second += local.effects * (drawn - within.transpose());
    }
    changes[i] = own->second[i];
  }
  return changes.array().isFinite().select(changes, 0);
}

/// All errors but those that a simulation has already.
Eigen::VectorXd draw_errors(const Observed& observed, LocalModel local, const ErrorBudget& budget, Random& random) {
  Eigen::VectorXd probabilities(budget.cases.size());
  std::ranges::transform(budget.cases, probabilities.begin(), &ErrorCase::probability);
  const ErrorCase& error = budget.cases[stochastic::resample(probabilities, 1, random)[0]];
  local.errors = {};
  Eigen::VectorXd scores(observed.values.size());
  std::ranges::generate(scores, [&] { return random.normal(); });
  const ErrorCovariance rest(observed, local, {.along_curve = budget.specimens.along_curve});
  return networks::Cholesky(rest.in_case(error)).lower() * scores +
         draw_deviations(observed, local, budget.specimens.of_parameters, random);
}

}  // namespace

Validation validate(const Identification& identification, const IdentificationOptions& options) {
  constexpr int most_trials = 200;
  constexpr int least_trials = 30;
  // In evaluations of a network with thirty readings.
  constexpr double budget_of_work = 6e5;

  const TrainedModels& models = *identification.models;
  const Likelihood& likelihood = identification.mode.likelihood;
  const Eigen::MatrixXd simulated = identification.predictor.readings().of(models.means.simulations.curves);
  const int dimensions = models.forward.dimensions();
  const auto points = static_cast<double>(identification.predictor.readings().used().size());
  const double size = std::max(1.0, static_cast<double>(simulated.cols()) / 30);
  const double work_of_evaluation = (likelihood.has_mean_deviation() ? 2 : 1) *
                                    (identification.predictor.is_exact() ? std::max(size, points / 30) : size);
  const double work_of_cases = static_cast<double>(likelihood.budget().cases.size()) * 10 * size * size;

  std::vector<Predictor> predictors;
  std::vector<int> fold_of(simulated.rows());
  for (const networks::Fold& fold : models.folds) {
    std::ranges::for_each(fold.held_out, [&](int row) { fold_of[row] = static_cast<int>(predictors.size()); });
    predictors.push_back(identification.predictor.without_fold(static_cast<int>(predictors.size())));
  }

  Random random(derive_seed(options.seed, "coverage"));
  std::vector<int> rows = random.permutation(static_cast<int>(simulated.rows()));
  rows.resize(std::min<std::size_t>(rows.size(), most_trials));
  Validation result{.truth = models.simulations.parameters(rows, Eigen::indexing::all)};
  result.estimate = result.lower = result.upper = result.truth;
  int trial = 0;
  for (double work = 0; trial < std::ssize(rows) && (trial < least_trials || work < budget_of_work); ++trial) {
    options.watch(std::max(trial / static_cast<double>(rows.size()),
                           std::min(work / budget_of_work, 1.0 * trial / least_trials)));
    const Predictor& predictor = predictors[fold_of[rows[trial]]];
    const Eigen::MatrixXd truth = result.truth.row(trial);
    Observed observed = observed_like(likelihood.observed(), simulated.row(rows[trial]).transpose());
    observed.values += draw_errors(observed, predictor.linearised_at(predictor.scores_of(truth).transpose()),
                                   likelihood.budget(), random);

    const Mode mode = find_mode(predictor, observed,
                                {.model_error = options.model_error,
                                 .starts = truth,
                                 .most_cases = 8,
                                 .scatter = likelihood.budget().specimens});
    QuickDraws drawn = draw_quickly(predictor, mode, std::clamp(60 * dimensions, 400, 2000),
                                    derive_seed(options.seed, "trial", trial));
    work += drawn.evaluations * work_of_evaluation + work_of_cases;
    result.estimate.row(trial) = drawn.posterior.mean;
    for (int parameter = 0; parameter < dimensions; ++parameter) {
      const std::span column(drawn.posterior.draws.col(parameter).data(), drawn.posterior.draws.rows());
      std::ranges::sort(column);
      result.lower(trial, parameter) = stochastic::quantile_of_sorted(column, 0.05);
      result.upper(trial, parameter) = stochastic::quantile_of_sorted(column, 0.95);
    }
  }
  for (Eigen::MatrixXd* table : {&result.truth, &result.estimate, &result.lower, &result.upper}) {
    table->conservativeResize(trial, Eigen::NoChange);
  }
  result.coverage = (result.lower.array() <= result.truth.array() && result.truth.array() <= result.upper.array())
                        .cast<double>()
                        .colwise()
                        .mean()
                        .transpose();
  result.rms_error = networks::column_rms(result.estimate - result.truth);
  return result;
}

}  // namespace mesofit::inference
