#include "inference/simulation_error.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "inference/specimen_means.hpp"
#include "networks/dense_algebra.hpp"
#include "networks/standardisation.hpp"

namespace mesofit::inference {
namespace {

Eigen::VectorXd noise_and_residuals(const std::vector<Reading>& readings, const Eigen::MatrixXd& residuals) {
  Eigen::VectorXd scales = networks::column_rms(residuals);
  for (int i = 0; i < scales.size(); ++i) {
    scales[i] = std::hypot(scales[i], readings[i].noise / std::sqrt(readings[i].specimens));
  }
  return scales;
}

}  // namespace

SimulationError::SimulationError(const ForwardModel& forward, const Simulations& simulations, const Readings& readings)
    : SimulationError(readings.of(simulations.curves), readings.of(forward.held_out_curves()),
                      readings.of(forward.fitted_curves()), simulations, readings.observed().readings) {}

SimulationError::SimulationError(const Eigen::MatrixXd& simulated, const Eigen::MatrixXd& predicted,
                                 const Eigen::MatrixXd& fitted, const Simulations& simulations,
                                 const std::vector<Reading>& readings)
    : count_(static_cast<double>(simulated.rows())),
      units_(noise_and_residuals(readings, simulated - predicted)),
      predicted_(predicted),
      components_(simulated, units_, {.max_components = telling_components(simulations)}),
      features_(features_of(predicted)),
      scale_(features_, simulated - predicted) {
  const Eigen::MatrixXd scales = scale_.at(features_).cwiseMax(std::numeric_limits<double>::min());
  Eigen::MatrixXd of_network = (simulated - predicted).cwiseQuotient(scales);
  std::vector<int> random;
  for (int i = 0; i < std::ssize(readings); ++i) {
    if (simulations.curve_is_random.empty() || simulations.curve_is_random[readings[i].series]) {
      random.push_back(i);
    }
  }
  if (random.empty()) {
    sizes_ = of_network.rowwise().squaredNorm();
  } else {
    // Even a linear map errs by this share of the scatter's variance, which the estimate may miss by chance.
    const double least = std::min(0.5, 1.25 * static_cast<double>(simulations.parameters.cols() + 1) / count_);
    const Eigen::MatrixXd unseen = of_network(Eigen::indexing::all, random);
    const Eigen::MatrixXd seen = (simulated - fitted).cwiseQuotient(scales)(Eigen::indexing::all, random);
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(unseen.cols());
    Eigen::MatrixXd of_scatter = Eigen::MatrixXd::Zero(simulated.rows(), simulated.cols());
    of_scatter(Eigen::indexing::all, random) =
        rescaled_residuals(unseen, seen, ones, [&](double share) { return std::sqrt(std::min(share, 1 - least)); });
    of_network(Eigen::indexing::all, random) =
        rescaled_residuals(unseen, seen, ones, [&](double share) { return std::sqrt(std::max(1 - share, least)); });
    standard_.scatter = networks::gram_matrix(of_scatter) / count_;
  }
  standard_.network = networks::gram_matrix(of_network) / count_;
}

Eigen::MatrixXd SimulationError::features_of(const Eigen::MatrixXd& readings) const {
  return components_.compress(readings).leftCols(std::min(4, components_.size()));
}

// A network errs most in the corners of its box, and the curves there are far from the data. So the variance is that of
// the tenth of the simulations whose curves are nearest, over that of all.
double SimulationError::network_factor_near(const Eigen::VectorXd& readings) const {
  constexpr Eigen::Index least_neighbours = 25;
  if (sizes_.size() <= least_neighbours || sizes_.sum() == 0) {
    return 1;
  }
  const Eigen::VectorXd distances =
      ((predicted_.rowwise() - readings.transpose()) * units_.cwiseInverse().asDiagonal()).rowwise().squaredNorm();
  std::vector<int> rows(distances.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](int row) { return distances[row]; });
  rows.resize(std::max(least_neighbours, sizes_.size() / 10));
  return sizes_(rows).mean() / sizes_.mean();
}

// The simulations determine a covariance only in a few directions. So it is split into its part within the leading
// components, which tell the parameters, and the rest, and the correlation between the two is dropped.
//
// The inverse of a sample covariance of k components from n rows is too large by about n / (n - k), as the mean of the
// inverse Wishart distribution shows. Its random error also weights the components wrongly, which raises the variance
// of an estimate by about the same factor. So the first part is inflated by the square. The rest may have more
// directions than there are rows, and gets some of its diagonal added.
Eigen::MatrixXd SimulationError::made_safe(const Eigen::MatrixXd& covariance) const {
  const Eigen::MatrixXd& into = components_.compression();
  const Eigen::MatrixXd& back = components_.expansion();
  const Eigen::MatrixXd across = covariance * into;
  const Eigen::MatrixXd leading = back * (into.transpose() * across) * back.transpose();
  const Eigen::MatrixXd mixed = across * back.transpose();
  Eigen::MatrixXd rest = covariance - mixed - mixed.transpose() + leading;
  rest.diagonal() += std::min(1.0, static_cast<double>(rest.rows()) / count_) * rest.diagonal().cwiseAbs() +
                     1e-12 * (covariance.diagonal() + leading.diagonal());
  return std::pow(count_ / (count_ - components_.size()), 2) * leading + rest;
}

SimulationCovariances SimulationError::near(const Eigen::VectorXd& readings) const {
  const Eigen::RowVectorXd features = features_of(readings.transpose())
                                          .cwiseMax(features_.colwise().minCoeff())
                                          .cwiseMin(features_.colwise().maxCoeff());
  const Eigen::VectorXd scales = scale_.at(features).transpose();
  const auto scaled = [&](const Eigen::MatrixXd& standard) {
    return standard.size() == 0 ? standard : made_safe(scales.asDiagonal() * standard * scales.asDiagonal());
  };
  return {scaled(standard_.scatter), network_factor_near(readings) * scaled(standard_.network)};
}

}  // namespace mesofit::inference
