#pragma once

#include <Eigen/Core>

#include <functional>
#include <optional>
#include <vector>

#include "core/random.hpp"
#include "stochastic/metropolis_mixture.hpp"

namespace mesofit::stochastic {

/// The logarithm of a density, up to a constant, for each row of `points`. Minus infinity or NaN rules a point out.
using LogDensity = std::function<Eigen::VectorXd(const Eigen::MatrixXd& points)>;

struct MetropolisOptions {
  Seed seed = 0;
  /// They step together, as one batch of points. With none, the draws are the population after the burn-in, in which
  /// some points are there twice, and they have no diagnostics.
  int chains = 16;
  /// Kept of each chain.
  int draws = 250;
  /// Steps from one kept draw to the next at first. They are doubled until the chains have converged, up to a limit.
  int thinning = 4;
  /// A guess at the posterior, if there is one. Some proposals come from it, so that the chains also reach a narrow
  /// peak on a broad one, which tempering passes by.
  std::optional<ProposalMixture> guess;
};

struct MetropolisSummary {
  /// A row a draw, one chain after the other.
  Eigen::MatrixXd draws;
  /// For each coordinate; see chain_diagnostics.hpp.
  Eigen::VectorXd r_hat;
  Eigen::VectorXd effective_size;
  /// Of the likelihood, burn-in included.
  int evaluations = 0;
  /// The logarithm of the likelihood's mean over the prior.
  double log_evidence = 0;
};

/// Draws from prior times likelihood by several Metropolis-Hastings chains.
///
/// The burn-in is sequential Monte Carlo with adaptive tempering. It carries the population `prior_draws`, a row each,
/// through the densities prior * likelihood^power as the power rises from 0 to 1, and resamples and moves it at each
/// stage. A thousand draws find a mode whose basin holds one per cent of the prior.
///
/// The chains start at members of this population, and take their proposals from it. The proposals are fixed from then
/// on, so the chains are Markov chains with the posterior as their stationary distribution, even if the population
/// gives the modes the wrong weights. R-hat cannot reveal a mode that the population has missed altogether.
///
/// Throws std::invalid_argument if there are fewer prior draws than chains, or the likelihood rules out all of them.
[[nodiscard]] MetropolisSummary metropolis_hastings(const LogDensity& log_prior, const LogDensity& log_likelihood,
                                                    const Eigen::MatrixXd& prior_draws,
                                                    const MetropolisOptions& options = {});

}  // namespace mesofit::stochastic
