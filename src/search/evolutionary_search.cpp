#include "search/evolutionary_search.hpp"

#include <algorithm>
#include <utility>

#include "stochastic/latin_hypercube.hpp"

namespace mesofit::search {
namespace {

/// The members, the fittest first and those at which the model failed last.
using Population = std::vector<Trial>;

void rank_by_cost(Population& population) { std::ranges::stable_sort(population, {}, &Trial::cost); }

int count_fit(const Population& population) { return static_cast<int>(std::ranges::count_if(population, &Trial::ok)); }

Population first_generation(Objective& objective, int dimensions, const EvolutionarySearchOptions& options) {
  std::vector<Eigen::VectorXd> points = options.starts;
  const int missing = std::max(0, std::max(options.population, 2) - static_cast<int>(points.size()));
  const Eigen::MatrixXd design =
      stochastic::latin_hypercube(missing, dimensions, derive_seed(options.seed, "first generation"));
  for (int row = 0; row < missing; ++row) {
    points.emplace_back(design.row(row).transpose());
  }
  Population population = objective.evaluate_all(std::move(points));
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

/// Adley's 16, with a beta for each coordinate so that the children are not confined to their parents' line.
std::vector<Eigen::VectorXd> recombine(const MatingPool& pool, std::size_t count, double spread, Random& random) {
  std::vector<Eigen::VectorXd> children;
  while (children.size() < count) {
    Eigen::VectorXd first = pool.draw(random);
    Eigen::VectorXd second = pool.draw(random);
    for (int coordinate = 0; coordinate < first.size(); ++coordinate) {
      const double shift = spread * random.normal() * (second[coordinate] - first[coordinate]);
      first[coordinate] += shift;
      second[coordinate] -= shift;
    }
    children.push_back(std::move(first));
    children.push_back(std::move(second));
  }
  children.resize(count);
  return children;
}

/// Descends from the fittest member, or from another one if the fittest is `settled`, and puts the result in the
/// place of the least fit. `settled` is the best point at which a descent has ended of itself.
void add_descent(Objective& objective, Population& population, Trial& settled, const LevenbergMarquardtOptions& options,
                 Random& random) {
  const int fit = count_fit(population);
  const bool explore = settled.cost <= population.front().cost;
  if (fit < (explore ? 2 : 1)) {
    return;
  }
  const int start = explore ? 1 + random.index(fit - 1) : 0;
  const LevenbergMarquardtSummary descent = levenberg_marquardt(objective, population[start], options);

  population.back() = {.point = descent.best, .residuals = descent.residuals, .cost = descent.cost};
  if (descent.stop_reason != StopReason::budget_spent && descent.cost < settled.cost) {
    settled = population.back();
  }
  rank_by_cost(population);
}

}  // namespace

EvolutionarySearchSummary evolutionary_search(const BatchResiduals& residuals, int dimensions,
                                              const EvolutionarySearchOptions& options) {
  Objective objective(residuals);
  Random random(derive_seed(options.seed, "mating"));
  Population population = first_generation(objective, dimensions, options);
  Trial settled;
  double cost_to_beat = Trial().cost;
  int stagnant_generations = 0;

  EvolutionarySearchSummary summary;
  for (summary.generations = 1;; ++summary.generations) {
    add_descent(objective, population, settled, options.descent, random);

    const double cost = population.front().cost;
    if (cost < cost_to_beat) {
      cost_to_beat = (1 - options.least_progress) * cost;
      stagnant_generations = 0;
    } else {
      ++stagnant_generations;
    }
    if (cost <= options.target_cost || stagnant_generations >= options.patience || dimensions == 0) {
      summary.stop_reason = StopReason::converged;
      break;
    }
    if (summary.generations >= options.max_generations || objective.evaluations() >= options.max_evaluations) {
      summary.stop_reason = StopReason::budget_spent;
      break;
    }

    const MatingPool pool(population, stagnant_generations > 0 ? options.mutation_share : 0);
    Population children =
        objective.evaluate_all(recombine(pool, population.size() - 1, options.recombination_spread, random));
    std::ranges::move(children, population.begin() + 1);
    rank_by_cost(population);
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
