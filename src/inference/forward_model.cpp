#include "inference/forward_model.hpp"

#include <cmath>
#include <limits>

#include "networks/dense_algebra.hpp"
#include "networks/standardisation.hpp"
#include "stochastic/distribution.hpp"
#include "stochastic/latin_hypercube.hpp"

namespace mesofit::inference {
namespace {

std::vector<CommitteeMember> train_forward_committee(const Simulations& simulations, const Eigen::VectorXd& noise,
                                                     const std::vector<networks::Fold>& folds, Seed seed,
                                                     const NetworkShelf& shelf, const Watch& watch) {
  // No network resolves a point more finely than this share of its variation. Without the floor, a curve with very
  // little noise would take all the components.
  constexpr double resolution = 0.02;
  // A component that moves the curve by less than a twentieth of the noise is not worth learning.
  constexpr double least_variance = 0.0025;

  const Eigen::VectorXd scales = noise.cwiseMax(resolution * networks::column_std(simulations.curves));
  const int dimensions = static_cast<int>(simulations.parameters.cols());
  std::vector<CommitteeMember> members;
  for (const networks::Fold& fold : folds) {
    const auto number = static_cast<int>(members.size());
    if (const std::vector<double>* stored = shelf.find ? shelf.find(number) : nullptr) {
      networks::TableReader reader(*stored);
      members.push_back({networks::PrincipalComponents(reader), networks::BayesianNetwork(reader)});
      continue;
    }
    const int count = static_cast<int>(fold.training.size());
    const Eigen::MatrixXd curves = simulations.curves(fold.training, Eigen::indexing::all);
    const networks::PrincipalComponents components(
        curves, scales, {.max_components = components_for(count, dimensions), .least_variance = least_variance});
    const networks::TrainingSet data = {.inputs = simulations.parameters(fold.training, Eigen::indexing::all),
                                        .targets = components.compress(curves)};
    const networks::BayesianNetworkOptions options = {.seed = derive_seed(seed, "weights", members.size()),
                                                      .hidden_units = hidden_units_for(count),
                                                      .watch = watch.piece(number, folds.size())};
    members.push_back({components, networks::BayesianNetwork(data, options)});
    if (shelf.put) {
      std::vector<double> numbers;
      components.store(numbers);
      members.back().network.store(numbers);
      shelf.put(number, numbers);
    }
  }
  return members;
}

/// The `points` of a copula with one parameter drawn anew, given the others, at the quantiles `probabilities`.
Eigen::MatrixXd redrawn(const stochastic::Copula& copula, Eigen::MatrixXd points, int parameter,
                        const Eigen::VectorXd& probabilities) {
  if (copula.is_independent()) {
    points.col(parameter) = probabilities;
    return points;
  }
  // With the precision P of the normal scores z, that of parameter j has the mean z_j - (P z)_j / P_jj and the
  // variance 1 / P_jj.
  const Eigen::VectorXd precision =
      networks::Cholesky(copula.correlation(static_cast<int>(points.cols()))).inverse().col(parameter);
  const Eigen::MatrixXd scores = points.unaryExpr(&stochastic::normal_quantile);
  const Eigen::VectorXd fresh = scores.col(parameter) - scores * precision / precision[parameter] +
                                probabilities.unaryExpr(&stochastic::normal_quantile) / std::sqrt(precision[parameter]);
  points.col(parameter) = fresh.unaryExpr(&stochastic::normal_cdf);
  return points;
}

}  // namespace

ForwardModel::ForwardModel(const Simulations& simulations, const Eigen::VectorXd& noise,
                           const std::vector<networks::Fold>& folds, Seed seed, const Region& region,
                           const NetworkShelf& shelf, const Watch& watch)
    : prior_(simulations.prior, region, static_cast<int>(simulations.parameters.cols())),
      warp_(simulations.curves, noise),
      members_(train_forward_committee({simulations.parameters, warp_.warp(simulations.curves)}, noise, folds, seed,
                                       shelf, watch)),
      held_out_curves_(predict_held_out(simulations, folds)),
      held_out_error_(networks::column_rms(simulations.curves - held_out_curves_)),
      scatter_(simulations.parameters, simulations.curves - held_out_curves_) {
  const Eigen::MatrixXd local_std = scatter_.at(simulations.parameters).cwiseMax(std::numeric_limits<double>::min());
  standard_errors_ = (simulations.curves - held_out_curves_).cwiseQuotient(local_std);
  const auto size = static_cast<double>(members_.size());
  fitted_curves_ = (size * mean(simulations.parameters) - held_out_curves_) / (size - 1);
  relevance_ = total_effects(noise, derive_seed(seed, "relevance"));
}

Eigen::MatrixXd ForwardModel::mean(const Eigen::MatrixXd& points) const {
  const int size = static_cast<int>(members_.size());
  Eigen::MatrixXd sum = mean_without(0, points);
  for (int fold = 1; fold < size; ++fold) {
    sum += mean_without(fold, points);
  }
  return sum / size;
}

Eigen::MatrixXd ForwardModel::mean_at(const Eigen::MatrixXd& points, const std::vector<int>& columns) const {
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(points.rows(), std::ssize(columns));
  for (int fold = 0; fold < std::ssize(members_); ++fold) {
    sum += mean_at(points, columns, fold);
  }
  return sum / static_cast<double>(members_.size());
}

Eigen::MatrixXd ForwardModel::mean_at(const Eigen::MatrixXd& points, const std::vector<int>& columns, int fold) const {
  const CommitteeMember& member = members_[fold];
  return warp_.unwarp(member.components.expand(member.network.mean(points), columns), columns);
}

Eigen::MatrixXd ForwardModel::mean_without(int fold, const Eigen::MatrixXd& points) const {
  const CommitteeMember& member = members_[fold];
  return warp_.unwarp(member.components.expand(member.network.mean(points)));
}

CurvePrediction ForwardModel::predict(const Eigen::VectorXd& point) const {
  const Eigen::MatrixXd row = point.transpose();
  return {.mean = mean(row).transpose(), .std = scatter_.at(row).transpose()};
}

Eigen::MatrixXd ForwardModel::predictive_covariance(const Eigen::VectorXd& point) const {
  const Eigen::VectorXd local_std = scatter_.at(point.transpose()).transpose();
  return networks::gram_matrix(standard_errors_ * local_std.asDiagonal()) /
         static_cast<double>(standard_errors_.rows());
}

Eigen::MatrixXd ForwardModel::predict_held_out(const Simulations& simulations,
                                               const std::vector<networks::Fold>& folds) const {
  Eigen::MatrixXd curves(simulations.curves.rows(), simulations.curves.cols());
  for (int fold = 0; fold < static_cast<int>(folds.size()); ++fold) {
    const std::vector<int>& rows = folds[fold].held_out;
    curves(rows, Eigen::indexing::all) = mean_without(fold, simulations.parameters(rows, Eigen::indexing::all));
  }
  return curves;
}

Eigen::VectorXd ForwardModel::total_effects(const Eigen::VectorXd& noise, Seed seed) const {
  constexpr int samples = 512;
  // In units of the noise, a smaller change is rounding.
  constexpr double least_change = 1e-6;

  const int dimensions = prior_.dimensions();
  const Eigen::VectorXd precision = (noise.cwiseAbs2() + held_out_error_.cwiseAbs2()).cwiseInverse();
  const Eigen::MatrixXd design = stochastic::latin_hypercube(samples, 2 * dimensions, seed);
  const Eigen::MatrixXd points = prior_.own_copula().correlate(design.leftCols(dimensions));
  const Eigen::MatrixXd curves = mean(prior_.from_own(points));

  // Jansen's estimator is the mean of (m(x) - m(x with one parameter drawn anew))^2 / 2. The half cancels below.
  Eigen::VectorXd effects(dimensions);
  for (int parameter = 0; parameter < dimensions; ++parameter) {
    const Eigen::MatrixXd moved = redrawn(prior_.own_copula(), points, parameter, design.col(dimensions + parameter));
    effects[parameter] = networks::column_rms(mean(prior_.from_own(moved)) - curves).cwiseAbs2().dot(precision);
  }
  if (effects.sum() < least_change * least_change) {
    return Eigen::VectorXd::Zero(dimensions);
  }
  return effects / effects.sum();
}

}  // namespace mesofit::inference
