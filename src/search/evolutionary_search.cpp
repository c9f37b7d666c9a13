#include "search/evolutionary_search.hpp"

#include <algorithm>
#include <utility>

#include "stochastic/latin_hypercube.hpp"

namespace mesofit::search {
namespace {

/// The members, the fittest first and those at which the model failed last.
using Population = std::vector<Trial>;

void rank_by_cost(Population& population) {
  std::ranges::stable_sort(population, {}, &Trial::cost);
}

int count_fit(const Population& population) {
  return static_cast<int>(std::ranges::count_if(population, &Trial::ok));
}

Population first_generation(Objective& objective, int dimensions, const EvolutionarySearchOptions& options) {
  std::vector<Eigen::VectorXd> points = options.starts;
  const int missing =
      std::max(0, std::max(options.population, 2) - static_cast<int>(points.size() + options.known.size()));
  const Eigen::MatrixXd design =
      stochastic::latin_hypercube(missing, dimensions, derive_seed(options.seed, "first generation"));
  for (int row = 0; row < missing; ++row) {
    points.emplace_back(design.row(row).transpose());
  }
  Population population = objective.evaluate_all(std::move(points));
  population.insert(population.end(), options.known.begin(), options.known.end());
  rank_by_cost(population);
  return population;
}

/// Draws parents in proportion to their fitness (Adley's 14 and 15), or at random from the whole box.
class MatingPool {
 public:
  MatingPool(const Population& population, double mutation_share)
      : population_(population), mutation_share_(mutation_share) {
    const int fit = count_fit(population);
    double sum = 0;
    for (int member = 0; member < fit; ++member) {
      sum += population[fit - 1].cost - population[member].cost;
      cumulative_fitness_.push_back(sum);
    }
    if (sum == 0) {
      mutation_share_ = 1;
    }
  }

  Eigen::VectorXd draw(Random& random) const {
    if (random.uniform() < mutation_share_) {
      Eigen::VectorXd mutant(population_.front().point.size());
      for (double& coordinate : mutant) {
        coordinate = random.uniform();
      }
      return mutant;
    }
    const auto slot = std::ranges::lower_bound(cumulative_fitness_, random.uniform() * cumulative_fitness_.back());
    return population_[slot - cumulative_fitness_.begin()].point;
  }

 private:
  const Population& population_;
  double mutation_share_;
  std::vector<double> cumulative_fitness_;
};

/// Adley's 16, with a beta for each coordinate so that the child is not confined to its parents' line.
Eigen::VectorXd child_of(Eigen::VectorXd parent, const Eigen::VectorXd& mate, Random& random) {
  // The standard deviation of beta. At 0.5 half of the children lie outside their parents, which keeps a population
  // from shrinking to its mean.
  constexpr double spread = 0.5;
  for (int coordinate = 0; coordinate < parent.size(); ++coordinate) {
    parent[coordinate] += spread * random.normal() * (mate[coordinate] - parent[coordinate]);
  }
  return parent;
}

/// Each member has a child with a mate from the pool, and gives way to it unless the child is less fit.
/// Returns the children, the fittest first.
Population breed(Objective& objective, Population& population, double mutation_share, Random& random) {
  const MatingPool pool(population, mutation_share);
  std::vector<Eigen::VectorXd> points;
  for (const Trial& member : population) {
    points.push_back(child_of(member.point, pool.draw(random), random));
  }

  Population children = objective.evaluate_all(std::move(points));
  for (std::size_t member = 0; member < population.size(); ++member) {
    if (children[member].cost <= population[member].cost) {
      population[member] = children[member];
    }
  }
  rank_by_cost(population);
  rank_by_cost(children);
  return children;
}

/// Descends from the fittest member, or from any of the latest `children` if the fittest is `settled`. The result
/// replaces the least fit if it is fitter. `settled` is the best point at which a descent has ended of itself.
void add_descent(Objective& objective, Population& population, const Population& children, Trial& settled,
                 const EvolutionarySearchOptions& options, Random& random) {
  const bool explore = settled.cost <= population.front().cost;
  const int fit_children = count_fit(children);
  if (explore && fit_children == 0) {
    return;
  }
  const Trial& start = explore ? children[random.index(fit_children)] : population.front();
  LevenbergMarquardtOptions own = options.descent;
  own.is_futile = [&](const Trial& now) {
    return settled.cost <= now.cost && (now.point - settled.point).norm() < options.basin_radius;
  };
  const LevenbergMarquardtSummary descent = levenberg_marquardt(objective, start, own);

  const Trial end = {.point = descent.best, .residuals = descent.residuals, .cost = descent.cost};
  if (descent.stop_reason != StopReason::budget_spent && end.cost < settled.cost) {
    settled = end;
  }
  if (end.cost < population.back().cost) {
    population.back() = end;
    rank_by_cost(population);
  }
}

/// The point must have moved too: near a cost of zero, rounding alone lowers the cost by large shares.
bool is_progress(const Trial& now, const Trial& before, const EvolutionarySearchOptions& options) {
  if (!before.ok()) {
    return now.ok();
  }
  return now.cost < (1 - options.least_progress) * before.cost &&
         (now.point - before.point).norm() > options.descent.step_tolerance;
}

}  // namespace

EvolutionarySearchSummary evolutionary_search(const BatchResiduals& residuals, int dimensions,
                                              const EvolutionarySearchOptions& options) {
  Objective objective(residuals, options.max_evaluations);
  Random random(derive_seed(options.seed, "mating"));
  Population population = first_generation(objective, dimensions, options);
  Population children;
  Trial settled;
  Trial last_progress;
  int stagnant_generations = 0;

  EvolutionarySearchSummary summary;
  for (summary.generations = 1;; ++summary.generations) {
    add_descent(objective, population, children, settled, options, random);

    const double cost = population.front().cost;
    if (is_progress(population.front(), last_progress, options)) {
      last_progress = population.front();
      stagnant_generations = 0;
    } else {
      ++stagnant_generations;
    }
    const bool is_cut_short = objective.is_spent() && settled.cost > cost;
    if (((cost <= options.target_cost || stagnant_generations >= options.patience) && !is_cut_short) ||
        dimensions == 0) {
      summary.stop_reason = StopReason::converged;
      break;
    }
    if (summary.generations >= options.max_generations || objective.is_spent()) {
      summary.stop_reason = StopReason::budget_spent;
      break;
    }

    const double mutation_share = stagnant_generations > 0 ? options.mutation_share : 0;
    children = breed(objective, population, mutation_share, random);
  }

  const Trial& fittest = population.front();
  summary.best = fittest.point;
  summary.residuals = fittest.residuals;
  summary.cost = fittest.cost;
  summary.evaluations = objective.evaluations();
  if (!fittest.ok()) {
    summary.stop_reason = StopReason::model_failed;
  }
  return summary;
}

}  // namespace mesofit::search
