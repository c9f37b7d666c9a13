#include "inference/inverse_model.hpp"

#include <algorithm>
#include <utility>

#include "inference/held_out_answers.hpp"
#include "networks/dense_algebra.hpp"
#include "stochastic/ranks.hpp"

namespace mesofit::inference {
namespace {

/// Enough noisy copies that a network sees the noise well, and no more rows than that takes.
int noisy_copies_for(int simulations) {
  return std::clamp(1200 / simulations, 1, 8);
}

/// Draws from the normal distribution with mean zero, a row each.
Eigen::MatrixXd normal_draws(int count, const Eigen::MatrixXd& covariance, Seed seed) {
  Random random(seed);
  Eigen::MatrixXd independent(count, covariance.rows());
  for (double& entry : independent.reshaped()) {
    entry = random.normal();
  }
  const Eigen::MatrixXd factor = networks::Cholesky(covariance).lower();
  return independent * factor.transpose();
}

/// The scores of `curves`, `copies` times one below the other, each with measurement noise of its own.
Eigen::MatrixXd noisy_scores(const networks::PrincipalComponents& components, const Eigen::MatrixXd& curves,
                             const Eigen::VectorXd& noise, int copies, Seed seed) {
  const Eigen::MatrixXd clean = components.compress(curves).replicate(copies, 1);
  return clean + normal_draws(static_cast<int>(clean.rows()), components.compress_noise(noise), seed);
}

CommitteeMember train_inverse_member(const Simulations& training, const Eigen::VectorXd& noise,
                                     const Eigen::VectorXd& scatter, int copies, Seed seed, const Watch& watch,
                                     const std::vector<double>* stored) {
  // A component whose signal is below a fifth of its noise and scatter tells nothing.
  constexpr double least_variance = 0.04;

  const int count = static_cast<int>(training.curves.rows());
  const int dimensions = static_cast<int>(training.parameters.cols());
  const Eigen::VectorXd scales = (noise.cwiseAbs2() + scatter.cwiseAbs2()).cwiseSqrt();
  networks::TableReader earlier(stored != nullptr ? std::span(*stored) : std::span<const double>());
  const networks::PrincipalComponents components =
      stored != nullptr ? networks::PrincipalComponents(earlier)
                        : networks::PrincipalComponents(
                              training.curves, scales,
                              {.max_components = components_for(count, dimensions), .least_variance = least_variance});

  const networks::TrainingSet data = {
      .inputs = noisy_scores(components, training.curves, noise, copies, derive_seed(seed, "noise")),
      .targets = training.parameters.replicate(copies, 1),
      .weights = Eigen::VectorXd::Constant(count * copies, 1.0 / copies)};
  const networks::BayesianNetworkOptions options = {.seed = derive_seed(seed, "weights"),
                                                    .hidden_units = hidden_units_for(count),
                                                    .watch = watch,
                                                    .earlier = stored != nullptr ? &earlier : nullptr};
  return {components, networks::BayesianNetwork(data, options)};
}

NetworkAnswers answers_to(const networks::BayesianNetwork& network, const Eigen::MatrixXd& scores) {
  NetworkAnswers answers = {.mean = network.mean(scores)};
  answers.std.resizeLike(answers.mean);
  for (int row = 0; row < scores.rows(); ++row) {
    answers.std.row(row) = network.predictive_covariance(scores.row(row)).diagonal().cwiseSqrt();
  }
  return answers;
}

SpecimenMeans means_to_learn_from(const Simulations& simulations, const Eigen::VectorXd& noise,
                                  const Eigen::VectorXd& scatter, const std::vector<networks::Fold>& folds, Seed seed) {
  const Eigen::VectorXd mean_noise = noise_of_means(simulations, noise);
  if (!has_scatter_to_average(simulations)) {
    return {.simulations = simulations, .noise = mean_noise, .scatter = scatter};
  }
  return specimen_means(simulations, noise, ForwardModel(simulations, mean_noise, folds, derive_seed(seed, "forward")));
}

/// Completes the networks' `covariance` C for the `invisible` parameters i, of which the data say nothing. They depend
/// on the `visible` ones v only through the prior's covariance P. Gaussian conditioning with B = P_iv P_vv^-1 gives
///
///     C_iv = B C_vv,      C_ii = P_ii - B P_vi + B C_vv B'.
Eigen::MatrixXd with_prior_ties(Eigen::MatrixXd covariance, const stochastic::Copula& copula,
                                const std::vector<int>& visible, const std::vector<int>& invisible) {
  Eigen::MatrixXd prior = prior_std * prior_std * copula.correlation(static_cast<int>(covariance.rows()));
  if (visible.empty()) {
    return prior;
  }
  const Eigen::MatrixXd cross = prior(visible, invisible);
  const Eigen::MatrixXd regression = networks::Cholesky(prior(visible, visible)).solve(cross).transpose();
  const Eigen::MatrixXd learned = covariance(visible, visible);
  const Eigen::MatrixXd tied = regression * learned;
  const Eigen::MatrixXd change = tied * regression.transpose() - regression * cross;
  covariance(invisible, visible) = tied;
  covariance(visible, invisible) = tied.transpose();
  covariance(invisible, invisible) = prior(invisible, invisible) + change;
  return covariance;
}

}  // namespace

InverseModel::InverseModel(const Simulations& simulations, const Eigen::VectorXd& noise, const Eigen::VectorXd& scatter,
                           const std::vector<networks::Fold>& folds, Seed seed)
    : InverseModel(means_to_learn_from(simulations, noise, scatter, folds, seed), folds, seed) {}

InverseModel::InverseModel(const SpecimenMeans& means, const std::vector<networks::Fold>& folds, Seed seed,
                           const Region& region, const NetworkShelf& shelf, const Watch& watch)
    : prior_(means.simulations.prior, region, static_cast<int>(means.simulations.parameters.cols())) {
  const Eigen::MatrixXd parameters = prior_.to_own(means.simulations.parameters);
  const Eigen::MatrixXd& curves = means.simulations.curves;
  const int count = static_cast<int>(curves.rows());
  const int dimensions = prior_.dimensions();
  const int copies = noisy_copies_for(count);

  HeldOutAnswers held_out(parameters, copies);
  for (const networks::Fold& fold : folds) {
    const Seed member_seed = derive_seed(seed, "member", members_.size());
    const Simulations training = {.parameters = parameters(fold.training, Eigen::indexing::all),
                                  .curves = curves(fold.training, Eigen::indexing::all)};
    const auto number = static_cast<int>(members_.size());
    const std::vector<double>* stored = shelf.find ? shelf.find(number) : nullptr;
    const CommitteeMember& member = members_.emplace_back(train_inverse_member(
        training, means.noise, means.scatter, copies, member_seed, watch.piece(number, folds.size()), stored));
    if (stored == nullptr && shelf.put) {
      std::vector<double> numbers;
      member.components.store(numbers);
      member.network.store_training(numbers);
      shelf.put(number, numbers);
    }

    const Eigen::MatrixXd scores = noisy_scores(member.components, curves(fold.held_out, Eigen::indexing::all),
                                                means.noise, copies, derive_seed(member_seed, "held-out noise"));
    held_out.record(fold.held_out, answers_to(member.network, scores));
  }

  for (int parameter = 0; parameter < dimensions; ++parameter) {
    calibrations_.push_back(held_out.calibrate(parameter));
  }
  validation_ = held_out.validate(folds, prior_);
}

Posterior InverseModel::posterior(const Eigen::VectorXd& curve, int draws, Seed seed) const {
  const int dimensions = static_cast<int>(calibrations_.size());
  const auto committee_size = static_cast<double>(members_.size());

  Eigen::MatrixXd mean = Eigen::MatrixXd::Zero(1, dimensions);
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(dimensions, dimensions);
  for (const CommitteeMember& member : members_) {
    const Eigen::MatrixXd scores = member.components.compress(curve.transpose());
    mean += member.network.mean(scores) / committee_size;
    covariance += member.network.predictive_covariance(scores) / committee_size;
  }
  const NetworkAnswers answers = {.mean = mean, .std = covariance.diagonal().cwiseSqrt().transpose()};

  std::vector<int> visible;
  std::vector<int> invisible;
  for (int parameter = 0; parameter < dimensions; ++parameter) {
    (is_visible(parameter) ? visible : invisible).push_back(parameter);
  }
  covariance = with_prior_ties(covariance, prior_.own_copula(), visible, invisible);

  // The ranks of correlated normal draws sample the Gaussian copula, and the quantile functions add the marginals.
  Eigen::MatrixXd points = stochastic::unit_ranks(normal_draws(draws, covariance, seed));
  for (int parameter = 0; parameter < dimensions; ++parameter) {
    const stochastic::UnitMarginal marginal = calibrations_[parameter].marginal(answers, 0);
    for (double& value : points.col(parameter)) {
      value = marginal.quantile(value);
    }
  }
  return summarise_draws(prior_.from_own(std::move(points)));
}

}  // namespace mesofit::inference
