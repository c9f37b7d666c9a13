#include "inference/chain.hpp"

#include <algorithm>
#include <cmath>

#include "stochastic/chain_diagnostics.hpp"
#include "stochastic/metropolis.hpp"

namespace mesofit::inference {
namespace {

Eigen::VectorXd log_likelihood_of(const Eigen::MatrixXd& scores, const Predictor& predictor, const Mode& mode) {
  return mode.likelihood.log_density(readings_to_judge(predictor, mode.likelihood, predictor.points_at(scores)));
}

Eigen::VectorXd log_posterior_of(const Eigen::MatrixXd& scores, const Predictor& predictor, const Mode& mode) {
  return predictor.log_prior(scores) + log_likelihood_of(scores, predictor, mode);
}

stochastic::ProposalMixture proposals_at(const Mode& mode) {
  std::vector<stochastic::WeightedNormal> normals = mode.likelihood.normals();
  std::ranges::for_each(normals, [&](stochastic::WeightedNormal& normal) { normal.mean += mode.scores; });
  return stochastic::ProposalMixture(normals);
}

}  // namespace

Chain run_chain(const Predictor& predictor, const Mode& mode, Seed seed, const Watch& watch) {
  constexpr double largest_r_hat = 1.05;
  constexpr double least_effective_size = 200;
  constexpr double far_likelier = 5;
  const CutPrior& prior = predictor.cut_prior();
  // More parameters need more members to show their covariance.
  const int population = std::clamp(150 * prior.dimensions(), 1000, 3000);

  double evaluations = 0;
  const stochastic::MetropolisSummary summary =
      stochastic::metropolis_hastings([&](const Eigen::MatrixXd& scores) { return predictor.log_prior(scores); },
                                      [&](const Eigen::MatrixXd& scores) {
                                        // How many it will take is not known beforehand.
                                        evaluations += static_cast<double>(scores.rows());
                                        watch(evaluations / (evaluations + 100 * population));
                                        return log_likelihood_of(scores, predictor, mode);
                                      },
                                      predictor.scores_of(prior.draw(population, derive_seed(seed, "population"))),
                                      {.seed = derive_seed(seed, "steps"), .guess = proposals_at(mode)});

  Chain chain{.posterior = summarise_draws(predictor.points_at(summary.draws)),
              .r_hat = summary.r_hat,
              .effective_size = summary.effective_size,
              .converged =
                  summary.r_hat.maxCoeff() < largest_r_hat && summary.effective_size.minCoeff() >= least_effective_size,
              .log_evidence = summary.log_evidence + prior.log_share()};
  for (int parameter = 0; parameter < prior.dimensions(); ++parameter) {
    chain.two_peaked.push_back(
        stochastic::has_two_peaks(chain.posterior.draws.col(parameter), chain.effective_size[parameter]));
  }
  if (int best = 0; log_posterior_of(summary.draws, predictor, mode).maxCoeff(&best) >
                    log_posterior_of(mode.scores.transpose(), predictor, mode)[0] + far_likelier) {
    chain.better_mode = chain.posterior.draws.row(best).transpose();
  }
  return chain;
}

QuickDraws draw_quickly(const Predictor& predictor, const Mode& mode, int count, Seed seed) {
  const stochastic::ProposalMixture proposals = proposals_at(mode);
  Random random(derive_seed(seed, "proposals"));
  Eigen::MatrixXd start(count, mode.scores.size());
  for (auto row : start.rowwise()) {
    row = proposals.draw(random);
  }
  // The proposals take the prior's place, and the posterior over them that of the likelihood.
  const stochastic::MetropolisSummary summary = stochastic::metropolis_hastings(
      [&](const Eigen::MatrixXd& scores) { return proposals.log_density(scores); },
      [&](const Eigen::MatrixXd& scores) -> Eigen::VectorXd {
        return log_posterior_of(scores, predictor, mode) - proposals.log_density(scores);
      },
      start, {.seed = derive_seed(seed, "steps"), .chains = 0});
  return {summarise_draws(predictor.points_at(summary.draws)), summary.evaluations};
}

}  // namespace mesofit::inference
