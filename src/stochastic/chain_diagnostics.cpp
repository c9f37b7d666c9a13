#include "stochastic/chain_diagnostics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "stochastic/distribution.hpp"

namespace mesofit::stochastic {
namespace {

std::vector<double> sorted_draws(const Eigen::MatrixXd& draws) {
  std::vector<double> sorted(draws.data(), draws.data() + draws.size());
  std::ranges::sort(sorted);
  return sorted;
}

double draw_at(const std::vector<double>& sorted, double probability) {
  return sorted[static_cast<std::size_t>(probability * static_cast<double>(sorted.size()))];
}

Eigen::MatrixXd split_in_halves(const Eigen::MatrixXd& chains) {
  const Eigen::Index half = chains.rows() / 2;
  Eigen::MatrixXd halves(half, 2 * chains.cols());
  halves << chains.topRows(half), chains.bottomRows(half);
  return halves;
}

/// Equal draws, which every rejected step makes, share their mean rank.
Eigen::MatrixXd scores_of_ranks(const Eigen::MatrixXd& chains) {
  const std::vector<double> sorted = sorted_draws(chains);
  return chains.unaryExpr([&](double draw) {
    const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), draw);
    const double rank = static_cast<double>((first - sorted.begin()) + (last - sorted.begin()) + 1) / 2;
    return normal_quantile((rank - 0.375) / (static_cast<double>(sorted.size()) + 0.25));
  });
}

struct ChainVariances {
  double within;
  /// With that between the chains.
  double total;
};

ChainVariances variances_of(const Eigen::MatrixXd& chains) {
  const auto length = static_cast<double>(chains.rows());
  const auto count = static_cast<double>(chains.cols());
  const Eigen::RowVectorXd means = chains.colwise().mean();
  const double within = (chains.rowwise() - means).squaredNorm() / (count * (length - 1));
  const double between = (means.array() - means.mean()).square().sum() / (count - 1);
  return {.within = within, .total = within * (length - 1) / length + between};
}

double plain_r_hat(const Eigen::MatrixXd& chains) {
  // The scores have a variance near one, so less than this is rounding.
  constexpr double no_movement = 1e-20;
  const ChainVariances variances = variances_of(chains);
  return variances.within > no_movement ? std::sqrt(variances.total / variances.within)
                                        : std::numeric_limits<double>::infinity();
}

/// Sums the autocorrelations in pairs while those are positive, and never lets a pair exceed the one before (Geyer).
double plain_effective_size(const Eigen::MatrixXd& chains) {
  if (chains.minCoeff() == chains.maxCoeff()) {
    return 1;
  }
  const Eigen::Index length = chains.rows();
  const auto size = static_cast<double>(chains.size());
  const ChainVariances variances = variances_of(chains);
  const Eigen::MatrixXd centred = chains.rowwise() - chains.colwise().mean();
  const auto autocorrelation = [&](Eigen::Index lag) {
    const double covariance = centred.topRows(length - lag).cwiseProduct(centred.bottomRows(length - lag)).sum() / size;
    return lag == 0 ? 1 : 1 - (variances.within - covariance) / variances.total;
  };

  double time = -1;
  double pair = 2;
  for (Eigen::Index lag = 0; lag + 1 < length; lag += 2) {
    pair = std::min(pair, autocorrelation(lag) + autocorrelation(lag + 1));
    if (pair <= 0) {
      break;
    }
    time += 2 * pair;
  }
  return size / std::max(time, 1 / std::log10(size));
}

}  // namespace

double r_hat(const Eigen::MatrixXd& chains) {
  const Eigen::MatrixXd halves = split_in_halves(chains);
  const Eigen::MatrixXd folded = (halves.array() - draw_at(sorted_draws(halves), 0.5)).abs();
  return std::max(plain_r_hat(scores_of_ranks(halves)), plain_r_hat(scores_of_ranks(folded)));
}

double bulk_effective_size(const Eigen::MatrixXd& chains) {
  return plain_effective_size(scores_of_ranks(split_in_halves(chains)));
}

double tail_effective_size(const Eigen::MatrixXd& chains) {
  const Eigen::MatrixXd halves = split_in_halves(chains);
  const std::vector<double> sorted = sorted_draws(halves);
  const auto size_at = [&](double probability) {
    return plain_effective_size((halves.array() <= draw_at(sorted, probability)).cast<double>());
  };
  return std::min(size_at(0.05), size_at(0.95));
}

bool has_two_peaks(const Eigen::VectorXd& draws, double effective_size) {
  constexpr int bins = 24;
  constexpr double stragglers = 0.005;
  constexpr double least_share = 0.03;
  constexpr double least_contrast = 3;
  constexpr double least_significance = 3.5;

  const std::vector<double> sorted = sorted_draws(draws);
  const double low = draw_at(sorted, stragglers);
  const double high = draw_at(sorted, 1 - stragglers);
  if (low == high) {
    return false;
  }
  // Counts of independent draws, whose variances are the counts themselves.
  const double independent = std::min(effective_size, static_cast<double>(draws.size()));
  Eigen::ArrayXd counts = Eigen::ArrayXd::Zero(bins);
  for (const double draw : draws) {
    if (draw >= low && draw <= high) {
      const int bin = std::min(bins - 1, static_cast<int>(bins * (draw - low) / (high - low)));
      counts[bin] += independent / static_cast<double>(draws.size());
    }
  }

  for (int bin = 1; bin + 1 < bins; ++bin) {
    const auto left = counts.head(bin);
    const auto right = counts.tail(bins - 1 - bin);
    const double peak = std::min(left.maxCoeff(), right.maxCoeff());
    const double valley = counts[bin];
    if (std::min(left.sum(), right.sum()) >= (least_share - stragglers) * independent &&
        peak > least_contrast * valley && peak - valley > least_significance * std::sqrt(peak + valley)) {
      return true;
    }
  }
  return false;
}

}  // namespace mesofit::stochastic
