#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/random.hpp"
#include "core/watch.hpp"
#include "inference/mode.hpp"
#include "inference/posterior.hpp"

/// Two samplers of the same posterior. Both can follow any shape.
namespace mesofit::inference {

/// Draws by Metropolis-Hastings chains. The vectors have an entry for each parameter.
struct Chain {
  Posterior posterior;
  /// Rank-normalised split R-hat, and the effective size of the draws in the bulk or the tails, whichever is less.
  Eigen::VectorXd r_hat;
  Eigen::VectorXd effective_size;
  /// Whether every R-hat is below 1.05 and every effective size at least 200.
  bool converged = false;
  /// Whether the parameter's marginal posterior has more than one mode.
  std::vector<bool> two_peaked;
  /// The logarithm of the data's density, in the mean over the prior.
  double log_evidence = 0;
  /// A draw that is far likelier than the mode, if there is one. The search has then missed the true mode.
  std::optional<Eigen::VectorXd> better_mode;
};

/// Tempers a population from the prior to the posterior, so that it finds separate peaks, and then runs the chains.
[[nodiscard]] Chain run_chain(const Predictor& predictor, const Mode& mode, Seed seed, const Watch& watch = {});

struct QuickDraws {
  Posterior posterior;
  int evaluations = 0;
};

/// Tempers from the normal distributions at the mode instead, which for a nearly normal posterior is one step of
/// importance sampling. That costs a hundredth as much, but may miss another peak. Up to half of the draws are repeats.
[[nodiscard]] QuickDraws draw_quickly(const Predictor& predictor, const Mode& mode, int count, Seed seed);

}  // namespace mesofit::inference
