#include "stochastic/metropolis.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "stochastic/chain_diagnostics.hpp"
#include "stochastic/chain_resampling.hpp"

namespace mesofit::stochastic {
namespace {

constexpr double ruled_out = -std::numeric_limits<double>::infinity();

/// Points, a row each, and the logarithms of the densities there.
struct Walkers {
  Eigen::MatrixXd points;
  Eigen::VectorXd log_prior;
  Eigen::VectorXd log_likelihood;

  [[nodiscard]] int size() const { return static_cast<int>(points.rows()); }
  [[nodiscard]] Walkers rows(const std::vector<int>& chosen) const {
    return {points(chosen, Eigen::indexing::all), log_prior(chosen), log_likelihood(chosen)};
  }
};

using WalkersAt = std::function<Walkers(const Eigen::MatrixXd& points)>;

/// Metropolis-Hastings steps with proposals from a fixed population. Half of the steps are those of an independence
/// sampler, which draws from a mixture that is fitted to the population. The others add a multiple of the difference
/// between two of its members (differential evolution; ter Braak 2006), which is symmetric and assumes no shape.
class PopulationMoves {
 public:
  /// A `guess` takes the mixture's place in half of its steps.
  PopulationMoves(Eigen::MatrixXd population, Random& random, std::optional<ProposalMixture> guess = {})
      : population_(std::move(population)), mixture_(population_, random), guess_(std::move(guess)) {}

  /// One step of each walker on prior * likelihood^power. Returns the share that moved.
  double step(Walkers& walkers, const WalkersAt& walkers_at, double power, Random& random) const {
    const double kind = random.uniform();
    const bool independent = kind < 0.5;
    const ProposalMixture& mixture = guess_ && kind < 0.25 ? *guess_ : mixture_;
    Eigen::MatrixXd points = walkers.points;
    for (int row = 0; row < walkers.size(); ++row) {
      points.row(row) = independent ? mixture.draw(random) : Eigen::RowVectorXd(points.row(row) + difference(random));
    }
    const Walkers proposed = walkers_at(points);
    Eigen::VectorXd log_ratios =
        proposed.log_prior - walkers.log_prior + power * (proposed.log_likelihood - walkers.log_likelihood);
    if (independent) {
      log_ratios += mixture.log_density(walkers.points) - mixture.log_density(points);
    }

    double moved = 0;
    for (int row = 0; row < walkers.size(); ++row) {
      if (std::log(random.uniform()) < log_ratios[row]) {
        walkers.points.row(row) = points.row(row);
        walkers.log_prior[row] = proposed.log_prior[row];
        walkers.log_likelihood[row] = proposed.log_likelihood[row];
        ++moved;
      }
    }
    return moved / walkers.size();
  }

 private:
  /// A whole difference leads from one peak to another. 2.38 / sqrt(2 d) of it is best for a normal distribution, and
  /// shorter ones for a ridge that bends.
  [[nodiscard]] Eigen::RowVectorXd difference(Random& random) const {
    constexpr double leaps = 0.1;
    const int size = static_cast<int>(population_.rows());
    const int from = random.index(size);
    const int to = random.index(size);
    const double best = 2.38 / std::sqrt(2.0 * static_cast<double>(population_.cols()));
    const double factor = random.uniform() < leaps ? 1 : best * std::exp(-std::abs(1.2 * random.normal()));
    return factor * (population_.row(to) - population_.row(from));
  }

  Eigen::MatrixXd population_;
  ProposalMixture mixture_;
  std::optional<ProposalMixture> guess_;
};

Eigen::VectorXd weights_of_rise(const Eigen::VectorXd& log_likelihood, double rise) {
  const double largest = log_likelihood.maxCoeff();
  return log_likelihood.unaryExpr([&](double value) { return std::exp(rise * (value - largest)); });
}

/// The rise of the tempering power, up to `most`, that keeps the effective sample size (sum w)^2 / sum w^2 at half of
/// the members that are not ruled out, or more. The importance weights are w = likelihood^rise.
double affordable_rise(const Eigen::VectorXd& log_likelihood, double most) {
  constexpr double least = 1e-30;
  const auto living = static_cast<double>((log_likelihood.array() > ruled_out).count());
  double rise = most;
  while (rise > least) {
    const Eigen::VectorXd weights = weights_of_rise(log_likelihood, rise);
    if (weights.sum() * weights.sum() >= 0.5 * living * weights.squaredNorm()) {
      break;
    }
    rise *= 0.8;
  }
  return rise;
}

/// Moves the population until most of its members have left the copies that resampling made of them.
void shake(Walkers& population, const WalkersAt& walkers_at, double power, Random& random,
           const std::optional<ProposalMixture>& guess = {}) {
  constexpr int most_steps = 12;
  constexpr double wanted_moves = 2;
  const PopulationMoves moves(population.points, random, guess);
  double moved = 0;
  for (int step = 0; step < most_steps && moved < wanted_moves; ++step) {
    moved += moves.step(population, walkers_at, power, random);
  }
}

/// The members have not been moved since they were last resampled.
Walkers tempered_population(Walkers population, const WalkersAt& walkers_at, Random& random, double& log_evidence) {
  // The last of them goes the rest of the way, whatever that costs. The diagnostics then tell.
  constexpr int most_stages = 60;
  double power = 0;
  for (int stage = 1; power < 1; ++stage) {
    const double rest = 1 - power;
    const double rise = stage < most_stages ? affordable_rise(population.log_likelihood, rest) : rest;
    const Eigen::VectorXd weights = weights_of_rise(population.log_likelihood, rise);
    log_evidence += std::log(weights.mean()) + rise * population.log_likelihood.maxCoeff();
    population = population.rows(resample(weights, population.size(), random));
    power = rise == rest ? 1 : power + rise;
    if (power < 1) {
      shake(population, walkers_at, power, random);
    }
  }
  return population;
}

/// Moves a population that may have started too narrow, for as long as it spreads.
void let_spread(Walkers& population, const WalkersAt& walkers_at, Random& random) {
  constexpr int most_shakes = 20;
  // Chance changes the spread by about one over the root of the size.
  const double least_growth = 1 + 1.5 / std::sqrt(population.size());
  const auto spread = [&] {
    return Eigen::ArrayXd((population.points.rowwise() - population.points.colwise().mean()).colwise().norm());
  };
  for (int count = 0; count < most_shakes; ++count) {
    const Eigen::ArrayXd before = spread();
    shake(population, walkers_at, 1, random);
    if ((spread() <= least_growth * before).all()) {
      return;
    }
  }
}

/// `history` has the points of all chains at each kept step.
MetropolisSummary summarise_chains(const std::vector<Eigen::MatrixXd>& history) {
  const auto length = static_cast<Eigen::Index>(history.size());
  const Eigen::Index chains = history.front().rows();
  const Eigen::Index dimensions = history.front().cols();
  MetropolisSummary summary = {.draws = Eigen::MatrixXd(length * chains, dimensions),
                               .r_hat = Eigen::VectorXd(dimensions),
                               .effective_size = Eigen::VectorXd(dimensions)};
  for (Eigen::Index step = 0; step < length; ++step) {
    summary.draws(Eigen::seqN(step, chains, length), Eigen::indexing::all) = history[step];
  }
  for (Eigen::Index column = 0; column < dimensions; ++column) {
    const Eigen::MatrixXd by_chain = summary.draws.col(column).reshaped(length, chains);
    summary.r_hat[column] = r_hat(by_chain);
    summary.effective_size[column] = std::min(bulk_effective_size(by_chain), tail_effective_size(by_chain));
  }
  return summary;
}

MetropolisSummary run_chains(const Walkers& population, const WalkersAt& walkers_at, const MetropolisOptions& options,
                             Random& random) {
  // In these the chains forget that the proposals were fitted to their starts.
  constexpr int discarded_steps = 100;
  constexpr int most_thinning = 64;
  // The chains go on until each coordinate has these.
  constexpr double wanted_r_hat = 1.01;
  constexpr double wanted_effective_size = 1000;

  const PopulationMoves moves(population.points, random, options.guess);
  Walkers chains = population.rows(resample(Eigen::VectorXd::Ones(population.size()), options.chains, random));
  const auto advance = [&](int steps) {
    for (int step = 0; step < steps; ++step) {
      moves.step(chains, walkers_at, 1, random);
    }
  };
  advance(discarded_steps);

  std::vector<Eigen::MatrixXd> history;
  for (int thinning = options.thinning;; thinning *= 2) {
    while (std::ssize(history) < options.draws) {
      advance(thinning);
      history.push_back(chains.points);
    }
    MetropolisSummary summary = summarise_chains(history);
    if (2 * thinning > most_thinning ||
        (summary.r_hat.maxCoeff() <= wanted_r_hat && summary.effective_size.minCoeff() >= wanted_effective_size)) {
      return summary;
    }
    for (std::size_t kept = 0; kept < history.size() / 2; ++kept) {
      history[kept] = history[2 * kept + 1];
    }
    history.resize(history.size() / 2);
  }
}

}  // namespace

MetropolisSummary metropolis_hastings(const LogDensity& log_prior, const LogDensity& log_likelihood,
                                      const Eigen::MatrixXd& prior_draws, const MetropolisOptions& options) {
  if (options.chains < 0 || options.draws < 8 || options.thinning < 1 || prior_draws.rows() < options.chains) {
    throw std::invalid_argument("each Markov chain needs a draw from the prior, and at least eight steps to keep");
  }
  int evaluations = 0;
  const WalkersAt walkers_at = [&](const Eigen::MatrixXd& points) {
    evaluations += static_cast<int>(points.rows());
    Walkers walkers = {points, log_prior(points), log_likelihood(points)};
    const Eigen::VectorXd sums = walkers.log_prior + walkers.log_likelihood;
    walkers.log_likelihood = sums.array().isFinite().select(walkers.log_likelihood, ruled_out);
    return walkers;
  };
  const Walkers start = walkers_at(prior_draws);
  if (start.log_likelihood.maxCoeff() == ruled_out) {
    throw std::invalid_argument("the likelihood rules out every draw from the prior");
  }

  Random random(options.seed);
  double log_evidence = 0;
  Walkers population = tempered_population(start, walkers_at, random, log_evidence);
  if (options.chains == 0 && evaluations > start.size()) {
    let_spread(population, walkers_at, random);
  }
  MetropolisSummary summary{.draws = population.points};
  if (options.chains > 0) {
    shake(population, walkers_at, 1, random, options.guess);
    shake(population, walkers_at, 1, random, options.guess);
    summary = run_chains(population, walkers_at, options, random);
  }
  summary.log_evidence = log_evidence;
  summary.evaluations = evaluations;
  return summary;
}

}  // namespace mesofit::stochastic
