#include "inference/prior.hpp"

#include <utility>

#include "algebra/solve.hpp"

namespace mesofit::inference {
namespace {

Eigen::VectorXd through_marginals(const std::vector<stochastic::Distribution>& marginals,
                                  double (stochastic::Distribution::*function)(double) const, Eigen::VectorXd numbers) {
  for (int i = 0; i < numbers.size(); ++i) {
    numbers[i] = (marginals[i].*function)(numbers[i]);
  }
  return numbers;
}

}  // namespace

Prior::Prior(std::vector<stochastic::Distribution> marginals, const stochastic::Copula& copula, int dimensions)
    : marginals_(std::move(marginals)) {
  marginals_.resize(dimensions, stochastic::Distribution::uniform(0, 1));
  const auto likely = &stochastic::Distribution::likely_quantile;
  lowest_ = through_marginals(marginals_, likely, Eigen::VectorXd::Zero(dimensions));
  highest_ = through_marginals(marginals_, likely, Eigen::VectorXd::Ones(dimensions));

  const Eigen::MatrixXd correlation = copula.correlation(dimensions);
  for (int i = 0; i < dimensions; ++i) {
    if (!marginals_[i].is_flat() || correlation.col(i).cwiseAbs().sum() > 1 + 1e-9) {
      shaped_.push_back(i);
    }
  }
  if (const Eigen::Index count = std::ssize(shaped_); count > 0) {
    whitening_ = algebra::solve_lower(algebra::Cholesky(correlation(shaped_, shaped_)).lower(),
                                      Eigen::MatrixXd::Identity(count, count));
  }
}

Eigen::VectorXd Prior::values_at(const Eigen::VectorXd& point) const {
  return through_marginals(marginals_, &stochastic::Distribution::quantile, point);
}

Eigen::VectorXd Prior::point_of(const Eigen::VectorXd& values) const {
  return through_marginals(marginals_, &stochastic::Distribution::cdf, values);
}

Eigen::VectorXd Prior::densities_at(const Eigen::VectorXd& values) const {
  return through_marginals(marginals_, &stochastic::Distribution::density, values);
}

Eigen::VectorXd Prior::residuals(const Eigen::VectorXd& values) const {
  Eigen::VectorXd scores(shaped_.size());
  for (int place = 0; const int i : shaped_) {
    scores[place++] = marginals_[i].score(values[i]);
  }
  return whitening_ * scores;
}

Eigen::VectorXd Prior::deviation_units(const Eigen::VectorXd& values) const {
  const Eigen::VectorXd range = highest_ - lowest_;
  return (lowest_.array() >= 0).select(values.cwiseAbs().cwiseMin(range), range / 2);
}

Eigen::VectorXd Prior::moved(const Eigen::VectorXd& values, const Eigen::VectorXd& changes) const {
  return (values + changes).cwiseMax(lowest_.cwiseMin(values)).cwiseMin(highest_.cwiseMax(values));
}

}  // namespace mesofit::inference
