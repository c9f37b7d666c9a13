#include "stochastic/metropolis_mixture.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "algebra/solve.hpp"
#include "stochastic/chain_resampling.hpp"

namespace mesofit::stochastic {
namespace {

constexpr double wide_share = 0.1;
constexpr double wide_factor = 2;

/// Gives each point to the nearest of `count` centres, which are points drawn far from each other (k-means++).
Eigen::MatrixXd first_shares(const Eigen::MatrixXd& population, int count, Random& random) {
  const Eigen::MatrixXd centred = population.rowwise() - population.colwise().mean();
  const Eigen::RowVectorXd spread = centred.colwise().norm().cwiseMax(std::numeric_limits<double>::min());
  const Eigen::MatrixXd points = centred.array().rowwise() / spread.array();

  Eigen::MatrixXd shares = Eigen::MatrixXd::Zero(points.rows(), count);
  // No squared distance reaches this, since the columns have length one.
  Eigen::VectorXd nearest = Eigen::VectorXd::Constant(points.rows(), 5.0 * static_cast<double>(points.cols()));
  for (int component = 0; component < count; ++component) {
    const Eigen::RowVectorXd centre = points.row(resample(nearest, 1, random).front());
    const Eigen::VectorXd distances = (points.rowwise() - centre).rowwise().squaredNorm();
    for (int row = 0; row < points.rows(); ++row) {
      if (distances[row] < nearest[row]) {
        nearest[row] = distances[row];
        shares.row(row) = Eigen::RowVectorXd::Unit(count, component);
      }
    }
  }
  return shares;
}

}  // namespace

ProposalMixture::ProposalMixture(const Eigen::MatrixXd& population, Random& random) {
  constexpr int iterations = 6;
  constexpr int points_per_unknown = 6;

  const int dimensions = static_cast<int>(population.cols());
  const int unknowns = (dimensions + 1) * (dimensions + 2) / 2;
  const int count = std::clamp(static_cast<int>(population.rows()) / (points_per_unknown * unknowns), 2, 24);
  fit(population, first_shares(population, count, random));
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const Eigen::ArrayXXd terms = log_terms(squared_distances(population), 1);
    const Eigen::ArrayXd largest = terms.rowwise().maxCoeff();
    const Eigen::ArrayXXd shares = (terms.colwise() - largest).exp();
    const Eigen::ArrayXd sums = shares.rowwise().sum();
    fit(population, shares.colwise() / sums);
  }
}

ProposalMixture::ProposalMixture(const std::vector<WeightedNormal>& normals) {
  for (const auto& [weight, mean, factor] : normals) {
    components_.push_back({weight, mean.transpose(), factor, algebra::inverse_of(factor).transpose(),
                           std::log(weight) - factor.diagonal().array().abs().log().sum()});
  }
}

Eigen::RowVectorXd ProposalMixture::draw(Random& random) const {
  double rest = random.uniform();
  auto component = components_.begin();
  while (component + 1 != components_.end() && rest >= component->weight) {
    rest -= (component++)->weight;
  }
  const double widening = random.uniform() < wide_share ? wide_factor : 1;
  Eigen::VectorXd scores(component->mean.size());
  for (double& score : scores) {
    score = widening * random.normal();
  }
  return component->mean + (component->factor * scores).transpose();
}

Eigen::VectorXd ProposalMixture::log_density(const Eigen::MatrixXd& points) const {
  const Eigen::ArrayXXd distances = squared_distances(points);
  Eigen::ArrayXXd terms(points.rows(), 2 * distances.cols());
  terms << log_terms(distances, 1) + std::log(1 - wide_share), log_terms(distances, wide_factor) + std::log(wide_share);
  const Eigen::ArrayXd largest = terms.rowwise().maxCoeff();
  const Eigen::ArrayXXd shares = (terms.colwise() - largest).exp();
  return largest + shares.rowwise().sum().log();
}

void ProposalMixture::fit(const Eigen::MatrixXd& population, const Eigen::MatrixXd& shares) {
  // Keeps a covariance positive definite, also that of one point.
  constexpr double rounding = 1e-12;

  // A component with few points borrows its width from the others, as if it had a fraction of one of theirs.
  constexpr double borrowed_points = 0.1;
  const Eigen::Index dimensions = population.cols();
  const Eigen::VectorXd counts = shares.colwise().sum().transpose();
  const double largest_count = counts.maxCoeff();
  Eigen::MatrixXd pooled = Eigen::MatrixXd::Zero(dimensions, dimensions);
  std::vector<Eigen::MatrixXd> squares;
  double total = 0;
  components_.clear();
  for (int column = 0; column < shares.cols(); ++column) {
    if (counts[column] >= std::min(2.0, largest_count)) {
      const Eigen::RowVectorXd mean = shares.col(column).transpose() * population / counts[column];
      const Eigen::MatrixXd offsets = shares.col(column).cwiseSqrt().asDiagonal() * (population.rowwise() - mean);
      pooled += squares.emplace_back(offsets.transpose() * offsets);
      total += counts[column];
      components_.push_back({.weight = counts[column], .mean = mean});
    }
  }

  for (std::size_t index = 0; index < components_.size(); ++index) {
    Component& component = components_[index];
    Eigen::MatrixXd covariance = (squares[index] + borrowed_points / total * pooled) / component.weight;
    covariance.diagonal() *= 1 + rounding;
    covariance.diagonal().array() += (rounding * component.mean.transpose()).array().square() + 1e-200;
    component.weight /= total;
    component.factor = algebra::Cholesky(covariance).lower();
    component.whitening =
        algebra::solve_lower(component.factor, Eigen::MatrixXd::Identity(dimensions, dimensions)).transpose();
    component.log_height = std::log(component.weight) - component.factor.diagonal().array().log().sum();
  }
}

Eigen::ArrayXXd ProposalMixture::log_terms(const Eigen::ArrayXXd& squared_distances, double widening) const {
  const double log_volume = static_cast<double>(components_.front().mean.size()) * std::log(widening);
  Eigen::ArrayXXd terms = squared_distances / (-2 * widening * widening);
  for (int column = 0; column < terms.cols(); ++column) {
    terms.col(column) += components_[column].log_height - log_volume;
  }
  return terms;
}

Eigen::ArrayXXd ProposalMixture::squared_distances(const Eigen::MatrixXd& points) const {
  Eigen::ArrayXXd distances(points.rows(), components_.size());
  Eigen::MatrixXd offsets;
  Eigen::MatrixXd whitened;
  for (int column = 0; const Component& component : components_) {
    offsets = points.rowwise() - component.mean;
    whitened.noalias() = offsets * component.whitening;
    distances.col(column++) = whitened.rowwise().squaredNorm();
  }
  return distances;
}

}  // namespace mesofit::stochastic
