#include "inference/sensitivity.hpp"

#include <algorithm>

#include "inference/committee.hpp"
#include "networks/folds.hpp"
#include "stochastic/distribution.hpp"
#include "stochastic/sobol_indices.hpp"

namespace mesofit::inference {
namespace {

Eigen::MatrixXd inputs_for(Eigen::MatrixXd scores, const std::vector<bool>& has_tails) {
  for (int column = 0; column < scores.cols(); ++column) {
    if (has_tails.empty() || !has_tails[column]) {
      scores.col(column) = scores.col(column).unaryExpr(&stochastic::normal_cdf);
    }
  }
  return scores;
}

/// A network with one output and few inputs is small. It can afford the units and the steps that an interaction of
/// parameters needs, which the total indices would else miss. For a random outcome they would only overfit the scatter.
networks::BayesianNetworkOptions options_for_one_output(const Outcomes& outcomes, Seed seed) {
  const auto count = static_cast<int>(outcomes.values.size());
  if (outcomes.is_random || outcomes.parameters.cols() > 8) {
    return {.seed = seed, .hidden_units = hidden_units_for(count)};
  }
  return {.seed = seed, .hidden_units = hidden_units_for(count) * 7 / 4, .steps_per_update = 12};
}

}  // namespace

Sensitivity find_sensitivity(const Outcomes& outcomes, Seed seed) {
  constexpr int folds = 5;
  constexpr double rounding = 1e-12;
  const auto count = static_cast<int>(outcomes.values.size());
  const auto dimensions = static_cast<int>(outcomes.parameters.cols());
  if (outcomes.values.maxCoeff() - outcomes.values.minCoeff() <= rounding * outcomes.values.cwiseAbs().maxCoeff()) {
    return {.first = Eigen::VectorXd::Zero(dimensions), .total = Eigen::VectorXd::Zero(dimensions)};
  }

  const Eigen::MatrixXd inputs =
      inputs_for(outcomes.parameters.unaryExpr(&stochastic::normal_quantile), outcomes.has_tails);
  std::vector<networks::BayesianNetwork> committee;
  double held_out_error = 0;
  double noise = 0;
  for (const networks::Fold& fold : networks::make_folds(count, folds, derive_seed(seed, "folds"))) {
    const networks::BayesianNetwork& network =
        committee.emplace_back(networks::TrainingSet{.inputs = inputs(fold.training, Eigen::indexing::all),
                                                     .targets = outcomes.values(fold.training)},
                               options_for_one_output(outcomes, derive_seed(seed, "weights", committee.size())));
    held_out_error +=
        (network.mean(inputs(fold.held_out, Eigen::indexing::all)) - outcomes.values(fold.held_out)).squaredNorm() /
        count;
    noise += network.noise_covariance()(0, 0) / folds;
  }

  const auto mean = [&](const Eigen::MatrixXd& scores) {
    const Eigen::MatrixXd rows = inputs_for(scores, outcomes.has_tails);
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(rows.rows());
    for (const networks::BayesianNetwork& network : committee) {
      sum += network.mean(rows) / folds;
    }
    return sum;
  };
  const stochastic::VarianceParts parts =
      stochastic::divide_variance(mean, dimensions, outcomes.prior, derive_seed(seed, "points"));
  const double scatter = outcomes.is_random ? std::min(noise, held_out_error) : 0;
  // Networks that have learned little have little variance, and its shares would mean nothing.
  const double observed = (outcomes.values.array() - outcomes.values.mean()).square().mean();
  const double variance = std::max(parts.variance + scatter, observed / 2);
  return {.first = (parts.first / variance).cwiseMax(0.0).cwiseMin(1.0),
          .total = (parts.total / variance).cwiseMin(1.0),
          .scatter = scatter / variance,
          .unexplained = std::min(1.0, (held_out_error - scatter) / variance)};
}

}  // namespace mesofit::inference
