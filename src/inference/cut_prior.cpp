#include "inference/cut_prior.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "networks/dense_algebra.hpp"
#include "stochastic/chain_resampling.hpp"
#include "stochastic/distribution.hpp"
#include "stochastic/latin_hypercube.hpp"
#include "stochastic/ranks.hpp"

namespace mesofit::inference {
namespace {

using stochastic::normal_cdf;
using stochastic::normal_quantile;

constexpr int least_pool = 16384;

struct CutDraws {
  Eigen::MatrixXd points;
  /// As CutPrior::log_share. It is the mean of the weights.
  double log_share = 0;
};

/// Samples a truncated Gaussian copula by the Geweke-Hajivassiliou-Keane (GHK) method and importance resampling. Each
/// normal score is drawn within its bounds, given those before it. A point's weight is the product of the conditional
/// probabilities of its bounds. The narrowest bounds come first, which keeps the weights even. Rejection sampling would
/// take too long for a small box.
CutDraws draw_cut_copula(const stochastic::Copula& copula, const Region& box, int count, int pool, Seed seed) {
  const int dimensions = static_cast<int>(box.lower.size());
  std::vector<int> order(dimensions);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int parameter) { return box.upper[parameter] - box.lower[parameter]; });
  const Eigen::MatrixXd factor = networks::Cholesky(copula.correlation(dimensions)(order, order)).lower();
  const Eigen::VectorXd lowest = box.lower.unaryExpr(&normal_quantile);
  const Eigen::VectorXd highest = box.upper.unaryExpr(&normal_quantile);

  Eigen::MatrixXd points = stochastic::latin_hypercube(pool, dimensions, seed);
  Eigen::ArrayXd log_weights = Eigen::ArrayXd::Zero(pool);
  Eigen::VectorXd independent(dimensions);
  for (int row = 0; row < pool; ++row) {
    for (int place = 0; place < dimensions; ++place) {
      const int parameter = order[place];
      const double mean = factor.row(place).head(place).dot(independent.head(place));
      const double std = factor(place, place);
      const double from = normal_cdf((lowest[parameter] - mean) / std);
      const double to = normal_cdf((highest[parameter] - mean) / std);
      independent[place] = normal_quantile(std::lerp(from, to, points(row, parameter)));
      log_weights[row] += std::log(std::max(to - from, std::numeric_limits<double>::min()));
      points(row, parameter) =
          std::clamp(normal_cdf(mean + std * independent[place]), box.lower[parameter], box.upper[parameter]);
    }
  }
  Random random(derive_seed(seed, "resampling"));
  const Eigen::VectorXd weights = (log_weights - log_weights.maxCoeff()).exp();
  return {points(stochastic::resample(weights, count, random), Eigen::indexing::all),
          log_weights.maxCoeff() + std::log(weights.mean())};
}

stochastic::Copula copula_of_draws(const Eigen::MatrixXd& draws) {
  // Keeps the correlation positive definite.
  constexpr double jitter = 1e-9;
  Eigen::MatrixXd correlation = networks::gram_matrix(stochastic::unit_ranks(draws).unaryExpr(&normal_quantile));
  correlation /= (1 + jitter) * correlation(0, 0);
  correlation.diagonal().setOnes();
  return stochastic::Copula(correlation);
}

}  // namespace

CutPrior::CutPrior(stochastic::Copula whole, Region region, int dimensions)
    : whole_(std::move(whole)), box_(std::move(region)), own_copula_(whole_) {
  if (box_.is_whole()) {
    box_ = {.lower = Eigen::VectorXd::Zero(dimensions), .upper = Eigen::VectorXd::Ones(dimensions)};
    return;
  }
  const int cells = whole_.is_independent() ? 1 : 32;
  quantiles_.resize(cells + 1, dimensions);
  quantiles_.row(0) = box_.lower.transpose();
  quantiles_.row(cells) = box_.upper.transpose();
  if (whole_.is_independent()) {
    log_share_ = (box_.upper - box_.lower).array().log().sum();
    return;
  }
  auto [draws, log_share] = draw_cut_copula(whole_, box_, least_pool, least_pool, derive_seed(0, "cut prior"));
  log_share_ = log_share;
  own_copula_ = copula_of_draws(draws);
  for (int parameter = 0; parameter < dimensions; ++parameter) {
    std::sort(draws.col(parameter).begin(), draws.col(parameter).end());
  }
  for (int knot = 1; knot < cells; ++knot) {
    quantiles_.row(knot) = draws.row(knot * least_pool / cells);
  }
}

Eigen::MatrixXd CutPrior::to_own(Eigen::MatrixXd points) const {
  const auto cells = static_cast<double>(quantiles_.rows() - 1);
  for (int parameter = 0; parameter < quantiles_.cols(); ++parameter) {
    const auto knots = quantiles_.col(parameter);
    for (double& value : points.col(parameter)) {
      const Eigen::Index cell = std::upper_bound(knots.begin() + 1, knots.end() - 1, value) - knots.begin() - 1;
      const double width = knots[cell + 1] - knots[cell];
      value = (static_cast<double>(cell) + (width > 0 ? (value - knots[cell]) / width : 0)) / cells;
    }
  }
  return points;
}

Eigen::MatrixXd CutPrior::from_own(Eigen::MatrixXd points) const {
  const int cells = static_cast<int>(quantiles_.rows()) - 1;
  for (int parameter = 0; parameter < quantiles_.cols(); ++parameter) {
    for (double& value : points.col(parameter)) {
      const int cell = std::clamp(static_cast<int>(value * cells), 0, cells - 1);
      value = std::lerp(quantiles_(cell, parameter), quantiles_(cell + 1, parameter), value * cells - cell);
    }
  }
  return points;
}

Eigen::MatrixXd CutPrior::draw(int count, Seed seed) const {
  // With so many candidates for each, hardly any is drawn twice.
  constexpr int pool_per_draw = 32;
  if (whole_.is_independent() || quantiles_.size() == 0) {
    return from_own(whole_.correlate(stochastic::latin_hypercube(count, dimensions(), seed)));
  }
  return draw_cut_copula(whole_, box_, count, std::max(least_pool, pool_per_draw * count), seed).points;
}

Eigen::MatrixXd CutPrior::fenced(Eigen::MatrixXd residuals, const Eigen::MatrixXd& points, double weight) const {
  constexpr double least_density = 1e-3;
  // Nearer to a face of the cube, the scores are too steep for a search.
  constexpr double rim = 1e-3;
  if (whole_.is_independent()) {
    return residuals;
  }
  const Eigen::Index last = residuals.cols();
  residuals.conservativeResize(Eigen::NoChange, last + 1);
  for (int row = 0; row < points.rows(); ++row) {
    const double log_density = whole_.log_density(points.row(row).transpose().cwiseMax(rim).cwiseMin(1 - rim));
    residuals(row, last) = weight * std::max(0.0, std::log(least_density) - log_density);
  }
  return residuals;
}

}  // namespace mesofit::inference
