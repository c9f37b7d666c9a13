#include "inference/identification.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include "core/error.hpp"
#include "inference/best_fit.hpp"
#include "networks/standardisation.hpp"

namespace mesofit::inference {
namespace {

void require_that(bool condition, std::string_view complaint) {
  if (!condition) {
    throw RunError(fmt::format("the parameters cannot be identified: {}", complaint));
  }
}

void check_noise(const Eigen::VectorXd& noise, Eigen::Index points) {
  require_that(noise.size() == points && noise.allFinite() && (noise.array() > 0).all(),
               "each comparison point needs a positive noise");
}

void check_simulations(const Simulations& simulations) {
  const Eigen::Index count = simulations.parameters.rows();
  require_that(count >= least_simulations,
               fmt::format("{} simulations succeeded, and the networks need at least {}; ask for more samples", count,
                           least_simulations));
  require_that(simulations.curves.rows() == count, "each simulation needs parameters and a curve");
  require_that(simulations.parameters.cols() > 0, "none has a range");
  require_that(simulations.curves.cols() > 0, "there is no comparison point");
  require_that(simulations.parameters.allFinite() && simulations.curves.allFinite(),
               "a simulation has a value that is not finite");
  const std::vector<int>& sizes = simulations.curve_sizes;
  require_that(sizes.empty() || (std::ranges::min(sizes) > 0 &&
                                 std::accumulate(sizes.begin(), sizes.end(), 0) == simulations.curves.cols()),
               "each comparison point must belong to one curve");

  const std::size_t curves = std::max<std::size_t>(1, sizes.size());
  const std::vector<int>& specimens = simulations.curve_specimens;
  require_that(specimens.empty() || (specimens.size() == curves && std::ranges::min(specimens) > 0),
               "each curve must be the mean of one specimen or more");
  require_that(simulations.curve_is_random.empty() || simulations.curve_is_random.size() == curves,
               "each curve must be random or not");
  const int dimensions = static_cast<int>(simulations.parameters.cols());
  require_that(simulations.prior.correlation(dimensions).rows() == dimensions,
               "the prior's correlations must be those of the parameters");
}

Simulations simulations_in(const Region& region, const Simulations& simulations) {
  const Eigen::Index dimensions = simulations.parameters.cols();
  require_that(region.is_whole() || (region.lower.size() == dimensions && region.upper.size() == dimensions &&
                                     (region.lower.array() < region.upper.array()).all()),
               "the region of a round needs a range for each parameter");
  const std::vector<int> rows = region.rows_inside(simulations.parameters);
  require_that(std::ssize(rows) >= least_simulations,
               fmt::format("{} simulations succeeded in the region of the round, and the networks need at least {}; "
                           "ask for more samples",
                           rows.size(), least_simulations));
  Simulations inside = simulations;
  inside.parameters = simulations.parameters(rows, Eigen::indexing::all);
  inside.curves = simulations.curves(rows, Eigen::indexing::all);
  return inside;
}

void check_measurement(const Measurement& measurement, Eigen::Index points) {
  require_that(measurement.values.size() == points && measurement.values.allFinite(),
               "each comparison point needs a finite measured value");
  check_noise(measurement.noise, points);
  require_that(!measurement.series.empty(), "each comparison point must belong to one curve");
  const Eigen::VectorXd& weights = measurement.weights;
  if (weights.size() > 0) {
    require_that(weights.size() == points && weights.allFinite() && weights.minCoeff() >= 0 && weights.sum() > 0,
                 "each comparison point needs a weight that is not negative, and one must be positive");
  }
}

/// The simulations whose readings are nearest to the measured ones, in units of their spread. They follow `first`.
Eigen::MatrixXd starts_for(const Predictor& predictor, const Simulations& simulations, const Eigen::MatrixXd& first) {
  constexpr int nearest = 8;
  const Eigen::MatrixXd differences =
      predictor.readings().of(simulations.curves).rowwise() - predictor.readings().observed().values.transpose();
  const Eigen::VectorXd spreads = networks::column_std(differences).cwiseMax(1e-150);
  const Eigen::VectorXd distances = (differences * spreads.cwiseInverse().asDiagonal()).rowwise().norm();
  std::vector<int> rows(distances.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](int row) { return distances[row]; });
  rows.resize(nearest);
  Eigen::MatrixXd starts(first.rows() + nearest, simulations.parameters.cols());
  starts.topRows(first.rows()) = first;
  starts.bottomRows(nearest) = simulations.parameters(rows, Eigen::indexing::all);
  return starts;
}

int quick_draws_for(const Predictor& predictor) {
  return std::clamp(200 * predictor.prior().dimensions(), 1500, 4000);
}

}  // namespace

Surrogate train_surrogate(const Simulations& simulations, const Eigen::VectorXd& noise,
                          const IdentificationOptions& options, const Region& region) {
  check_simulations(simulations);
  check_noise(noise, simulations.curves.cols());
  Simulations inside = simulations_in(region, simulations);
  const int count = static_cast<int>(inside.parameters.rows());
  std::vector<networks::Fold> folds =
      networks::make_folds(count, std::clamp(options.folds, 2, count), derive_seed(options.seed, "folds"));
  ForwardModel forward(inside, noise_of_means(inside, noise), folds, derive_seed(options.seed, "forward"), region,
                       options.shelf, options.watch);
  return {std::move(inside), std::move(folds), std::move(forward)};
}

std::shared_ptr<const TrainedModels> train(const Simulations& simulations, const Eigen::VectorXd& noise,
                                           const IdentificationOptions& options, const Region& region) {
  IdentificationOptions of_forward = options;
  of_forward.watch = options.watch.part(0, 0.45);
  Surrogate surrogate = train_surrogate(simulations, noise, of_forward, region);
  SpecimenMeans means = specimen_means(surrogate.simulations, noise, surrogate.forward);
  InverseModel inverse(means, surrogate.folds, derive_seed(options.seed, "inverse"), region, options.inverse_shelf,
                       options.watch.part(0.45, 0.9));
  std::optional<PlausibilityTest> test;
  if (!options.exact) {
    test.emplace(surrogate.forward, means.simulations, means.noise, surrogate.folds,
                 tolerated_bias_for(options.model_error), derive_seed(options.seed, "plausibility"),
                 options.watch.part(0.9, 1));
  }
  return std::make_shared<const TrainedModels>(
      TrainedModels{std::move(surrogate), std::move(means), std::move(inverse), std::move(test)});
}

Identification identify(std::shared_ptr<const TrainedModels> models, const Measurement& measurement,
                        const IdentificationOptions& options) {
  constexpr int instant_draws = 4000;
  check_measurement(measurement, models->forward.held_out_error().size());
  Predictor predictor(models->forward, models->simulations, measurement, options.exact);
  Posterior instant = models->inverse.posterior(measurement.values, instant_draws, derive_seed(options.seed, "draws"));

  ModeOptions search{.seed = derive_seed(options.seed, "mode"),
                     .model_error = options.model_error,
                     .starts = starts_for(predictor, models->simulations, instant.mean.transpose()),
                     .patience = 10};
  Mode mode = find_mode(predictor, predictor.readings().observed(), search);
  Chain chain = run_chain(predictor, mode, derive_seed(options.seed, "chain"), options.watch);
  if (chain.better_mode) {
    search.starts = chain.better_mode->transpose();
    search.patience = 0;
    mode = find_mode(predictor, predictor.readings().observed(), search);
    chain = run_chain(predictor, mode, derive_seed(options.seed, "chain"), options.watch.part(1, 1));
  }
  Plausibility plausibility = models->plausibility_test
                                  ? models->plausibility_test->judge(models->forward, measurement.values)
                                  : judge_near_mode(predictor, mode, tolerated_bias_for(options.model_error));
  return {std::move(models), std::move(predictor),    std::move(mode),
          std::move(chain),  std::move(plausibility), std::move(instant)};
}

Identification identify(const Simulations& simulations, const Measurement& measurement,
                        const IdentificationOptions& options) {
  check_simulations(simulations);
  check_measurement(measurement, simulations.curves.cols());
  return identify(train(simulations, measurement.noise, options), measurement, options);
}

QuickIdentification identify_quickly(const Surrogate& surrogate, const Measurement& measurement,
                                     const IdentificationOptions& options) {
  check_measurement(measurement, surrogate.simulations.curves.cols());
  const Predictor predictor(surrogate.forward, surrogate.simulations, measurement, options.exact);
  const Mode mode = find_mode(
      predictor, predictor.readings().observed(),
      {.seed = derive_seed(options.seed, "mode"),
       .model_error = options.model_error,
       .starts = starts_for(predictor, surrogate.simulations, Eigen::MatrixXd(0, surrogate.forward.dimensions())),
       .patience = 2});
  return {draw_quickly(predictor, mode, quick_draws_for(predictor), options.seed).posterior,
          judge_near_mode(predictor, mode, tolerated_bias_for(options.model_error)),
          predictor.curves_at(predictor.points_at(mode.scores.transpose())).transpose(),
          mode.likelihood.widening_by_network(), judge_near_mode(predictor, mode, tolerated_bias_for(0)).outside_model};
}

Posterior posterior_of_exact_model(const Identification& identification, Seed seed) {
  const Predictor& predictor = identification.predictor;
  const Mode mode = find_mode(
      predictor, predictor.readings().observed(),
      {.seed = seed,
       .model_error = 0,
       .starts = identification.posterior().draws(Eigen::seq(0, Eigen::indexing::last, 400), Eigen::indexing::all),
       .patience = 2});
  return draw_quickly(predictor, mode, 2 * quick_draws_for(predictor), seed).posterior;
}

std::vector<bool> disagreements(const Posterior& posterior, const Posterior& instant) {
  constexpr double largest_ratio = 2.5;
  std::vector<bool> differs;
  for (int i = 0; i < posterior.mean.size(); ++i) {
    const auto [narrower, wider] = std::minmax(posterior.relative_width[i], instant.relative_width[i]);
    differs.push_back(std::abs(posterior.mean[i] - instant.mean[i]) > stochastic::normal_95 * prior_std * wider ||
                      wider > largest_ratio * narrower);
  }
  return differs;
}

RowFunction misfit_of_curves(const Identification& identification, const Measurement& measurement) {
  check_measurement(measurement, identification.models->simulations.curves.cols());
  if (measurement.weights.size() > 0) {
    return weighted_residuals(measurement.values, noise_of_means(identification.models->simulations, measurement.noise),
                              measurement.weights);
  }
  return [&identification](const Eigen::MatrixXd& curves) {
    return identification.mode.likelihood.residuals(identification.predictor.readings().of(curves));
  };
}

Eigen::VectorXd corrected_best_fit(const Identification& identification, const Measurement& measurement,
                                   const Eigen::VectorXd& correction, Seed seed) {
  // A parameter is held at its posterior mean if neither network finds an effect of it. What slope the surrogate has
  // there is fitted scatter, which must not move it. The inverse network's word alone is not enough: the scatter of
  // single specimens can hide a parameter that still shapes the mean curve.
  constexpr double least_relevance = 0.01;
  constexpr double slack_if_idle = 0.01;

  const TrainedModels& models = *identification.models;
  const Predictor& predictor = identification.predictor;
  const Eigen::Index points = measurement.values.size();
  require_that(correction.size() == 0 || (correction.size() == points && correction.allFinite()),
               "each comparison point needs a finite correction");

  Eigen::VectorXd slack(models.forward.dimensions());
  for (int parameter = 0; parameter < slack.size(); ++parameter) {
    const bool idle = !predictor.is_exact() && !models.inverse.is_visible(parameter) &&
                      models.forward.relevance()[parameter] < least_relevance;
    slack[parameter] = idle ? slack_if_idle : prior_std;
  }
  const RowFunction misfit = misfit_of_curves(identification, measurement);
  const Likelihood& likelihood = identification.mode.likelihood;
  const Eigen::RowVectorXd of_curves = correction.size() > 0 ? correction : Eigen::VectorXd::Zero(points);
  const Eigen::RowVectorXd of_readings = predictor.readings().of(of_curves);
  const RowFunction residuals = [&](const Eigen::MatrixXd& own) {
    return measurement.weights.size() > 0
               ? misfit(predictor.curves_at(own).rowwise() + of_curves)
               : likelihood.residuals(readings_to_judge(predictor, likelihood, own, of_readings));
  };
  return find_best_fit(residuals, predictor.prior(), predictor.cut_prior(),
                       {.seed = derive_seed(seed, "best fit"),
                        .anchor = identification.posterior().mean,
                        .slack = slack,
                        .start = predictor.points_at(identification.mode.scores.transpose()).transpose()});
}

}  // namespace mesofit::inference
