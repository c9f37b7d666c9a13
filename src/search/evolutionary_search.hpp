#pragma once

#include <Eigen/Core>

#include <limits>
#include <vector>

#include "core/random.hpp"
#include "search/least_squares.hpp"
#include "search/levenberg_marquardt.hpp"

namespace mesofit::search {

struct EvolutionarySearchOptions {
  Seed seed = 0;
  /// Members of the first generation; a Latin hypercube fills the rest. The second have been evaluated already.
  std::vector<Eigen::VectorXd> starts;
  std::vector<Trial> known;
  int population = 40;
  int max_generations = 200;
  int max_evaluations = std::numeric_limits<int>::max();
  /// Converged when the cost is as low as this,
  double target_cost = 0;
  /// or has not fallen by the share `least_progress` in this many generations.
  int patience = 50;
  double least_progress = 1e-6;
  /// The share of the mating pool that is drawn at random after a generation without progress.
  double mutation_share = 0.25;
  /// The descent in each generation. It is short, since the next generation takes it up again.
  LevenbergMarquardtOptions descent = {.max_iterations = 8};
  /// A descent ends when it comes this near to the best minimum so far, and is no lower.
  double basin_radius = 0;
};

struct EvolutionarySearchSummary {
  Eigen::VectorXd best;
  /// At `best`; empty if the model failed everywhere.
  Eigen::VectorXd residuals;
  /// The sum of their squares.
  double cost = 0;
  int evaluations = 0;
  int generations = 0;
  StopReason stop_reason = StopReason::converged;
};

/// Global least squares in the unit box: a continuous evolutionary algorithm with Levenberg-Marquardt descents, or
/// CEA+LMA (Adley, Frank and Danielson 2012, section 4).
///
/// In each generation a descent from the fittest member replaces the least fit. Then each member a has a child
/// (1 - beta) a + beta b with a mate b that is drawn in proportion to its fitness, the largest cost less its own.
/// A generation is one batch. Members at which the model failed are not drawn.
///
/// The paper keeps only the fittest parent. Here every parent stays unless its child is as fit, so the population
/// closes in also where there is no gradient to follow. And once the descent from the fittest has converged, the paper
/// repeats it with more damping. Here the next descents start from children, and may reach other minima.
[[nodiscard]] EvolutionarySearchSummary evolutionary_search(const BatchResiduals& residuals, int dimensions,
                                                            const EvolutionarySearchOptions& options = {});

}  // namespace mesofit::search
