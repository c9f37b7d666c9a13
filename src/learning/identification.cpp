#include "learning/identification.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include "core/error.hpp"
#include "learning/folds.hpp"

namespace mesofit::learning {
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
}

void check_measurement(const Measurement& measurement, Eigen::Index points) {
  require_that(measurement.values.size() == points && measurement.values.allFinite(),
               "each comparison point needs a finite measured value");
  check_noise(measurement.noise, points);
  const Eigen::VectorXd& weights = measurement.weights;
  if (weights.size() > 0) {
    require_that(weights.size() == points && weights.allFinite() && weights.minCoeff() >= 0 && weights.sum() > 0,
                 "each comparison point needs a weight that is not negative, and one must be positive");
  }
}

}  // namespace

std::shared_ptr<const TrainedModels> train(const Simulations& simulations, const Eigen::VectorXd& noise,
                                           const IdentificationOptions& options) {
  check_simulations(simulations);
  check_noise(noise, simulations.curves.cols());

  const int count = static_cast<int>(simulations.parameters.rows());
  const std::vector<Fold> folds =
      make_folds(count, std::clamp(options.folds, 2, count), derive_seed(options.seed, "folds"));
  ForwardModel forward(simulations, noise, folds, derive_seed(options.seed, "forward"));
  InverseModel inverse(simulations, noise, forward.held_out_error(), folds, derive_seed(options.seed, "inverse"));
  PlausibilityTest test(forward, simulations, noise, folds, options.tolerated_bias,
                        derive_seed(options.seed, "plausibility"));
  return std::make_shared<const TrainedModels>(TrainedModels{std::move(forward), std::move(inverse), std::move(test)});
}

Identification identify(std::shared_ptr<const TrainedModels> models, const Measurement& measurement,
                        const IdentificationOptions& options) {
  check_measurement(measurement, models->forward.held_out_error().size());

  Identification result;
  result.plausibility = models->plausibility_test.judge(models->forward, measurement.values);
  result.posterior = models->inverse.posterior(measurement.values, options.draws, derive_seed(options.seed, "draws"));
  result.models = std::move(models);
  result.best_fit = corrected_best_fit(result, measurement, {}, options);
  return result;
}

Identification identify(const Simulations& simulations, const Measurement& measurement,
                        const IdentificationOptions& options) {
  check_simulations(simulations);
  check_measurement(measurement, simulations.curves.cols());
  return identify(train(simulations, measurement.noise, options), measurement, options);
}

BestFit corrected_best_fit(const Identification& identification, const Measurement& measurement,
                           const Eigen::VectorXd& correction, const IdentificationOptions& options) {
  // If neither network sees a parameter, what effect it has is fitted scatter, which must not move it. One that the
  // inverse network misses can still shape the mean curve, hidden in single specimens by their aggregates.
  constexpr double least_relevance = 0.01;
  constexpr double slack_if_idle = 0.01;

  const TrainedModels& models = *identification.models;
  const Eigen::Index points = models.forward.held_out_error().size();
  check_measurement(measurement, points);
  require_that(correction.size() == 0 || (correction.size() == points && correction.allFinite()),
               "each comparison point needs a finite correction");

  Eigen::VectorXd slack(models.forward.dimensions());
  for (int parameter = 0; parameter < slack.size(); ++parameter) {
    const bool idle = !models.inverse.is_visible(parameter) && models.forward.relevance()[parameter] < least_relevance;
    slack[parameter] = idle ? slack_if_idle : prior_std;
  }
  return find_best_fit(models.forward, measurement,
                       {.seed = derive_seed(options.seed, "best fit"),
                        .anchor = identification.posterior.mean,
                        .slack = slack,
                        .correction = correction});
}

}  // namespace mesofit::learning
