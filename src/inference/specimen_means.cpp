#include "inference/specimen_means.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "algebra/spectrum.hpp"
#include "networks/principal_components.hpp"
#include "networks/standardisation.hpp"

namespace mesofit::inference {
namespace {

/// The columns of the random curves that are means of several specimens, by their number.
std::map<int, std::vector<int>> columns_to_average(const Simulations& simulations) {
  const int curves = static_cast<int>(simulations.curve_specimens.size());
  const std::vector<int>& sizes = simulations.curve_sizes;
  std::map<int, std::vector<int>> columns;
  for (int curve = 0, first = 0; curve < curves; ++curve) {
    const int size = sizes.empty() ? static_cast<int>(simulations.curves.cols()) : sizes[curve];
    const int specimens = simulations.curve_specimens[curve];
    if (specimens > 1 && (simulations.curve_is_random.empty() || simulations.curve_is_random[curve])) {
      for (int column = first; column < first + size; ++column) {
        columns[specimens].push_back(column);
      }
    }
    first += size;
  }
  return columns;
}

}  // namespace

Eigen::MatrixXd rescaled_residuals(const Eigen::MatrixXd& unseen, const Eigen::MatrixXd& seen,
                                   const Eigen::VectorXd& scales,
                                   const std::function<double(double share)>& factor_for) {
  // In units of the scales, a smaller variance is nothing.
  constexpr double least_variance = 1e-12;

  const int count = static_cast<int>(unseen.rows());
  const networks::PrincipalComponents shapes(unseen, scales, {.max_components = std::min(12, count / 6)});
  const Eigen::VectorXd stds = shapes.variances().cwiseMax(least_variance).cwiseSqrt();
  const Eigen::MatrixXd unseen_scores = shapes.compress(unseen);
  const Eigen::MatrixXd seen_scores = shapes.compress(seen);

  const Eigen::MatrixXd whitened = unseen_scores * stds.cwiseInverse().asDiagonal();
  const Eigen::MatrixXd covariance = whitened.transpose() * seen_scores * stds.cwiseInverse().asDiagonal() / count;
  // The eigenvalues of the whitened cross-covariance are the scatter's shares of the variance along its eigenvectors.
  const algebra::Spectrum shares = algebra::spectrum_of((covariance + covariance.transpose()) / 2);
  const Eigen::VectorXd factors =
      shares.values.unaryExpr([&](double s) { return factor_for(std::clamp(s, 0.0, 1.0)); });
  const Eigen::MatrixXd shrinking = shares.vectors * factors.asDiagonal() * shares.vectors.transpose();

  // The remainder beyond the principal components gets one common share.
  const Eigen::MatrixXd unseen_rest = unseen - shapes.expand(unseen_scores);
  const Eigen::MatrixXd seen_rest = seen - shapes.expand(seen_scores);
  const Eigen::MatrixXd weighted_rest = unseen_rest * scales.cwiseAbs2().cwiseInverse().asDiagonal();
  const double rest_share =
      weighted_rest.cwiseProduct(seen_rest).sum() / (weighted_rest.cwiseProduct(unseen_rest).sum() + least_variance);

  return shapes.expand(whitened * shrinking * stds.asDiagonal()) +
         factor_for(std::clamp(rest_share, 0.0, 1.0)) * unseen_rest;
}

Eigen::VectorXd specimens_at_points(const Simulations& simulations) {
  const std::vector<int>& sizes = simulations.curve_sizes;
  Eigen::VectorXd specimens = Eigen::VectorXd::Ones(simulations.curves.cols());
  Eigen::Index first = 0;
  for (std::size_t curve = 0; curve < simulations.curve_specimens.size(); ++curve) {
    const Eigen::Index size = sizes.empty() ? specimens.size() : sizes[curve];
    specimens.segment(first, size).setConstant(simulations.curve_specimens[curve]);
    first += size;
  }
  return specimens;
}

Eigen::VectorXd noise_of_means(const Simulations& simulations, const Eigen::VectorXd& noise) {
  return noise.cwiseQuotient(specimens_at_points(simulations).cwiseSqrt());
}

bool has_scatter_to_average(const Simulations& simulations) {
  return !columns_to_average(simulations).empty();
}

SpecimenMeans specimen_means(const Simulations& simulations, const Eigen::VectorXd& noise,
                             const ForwardModel& forward) {
  SpecimenMeans means = {.simulations = simulations, .noise = noise_of_means(simulations, noise)};
  means.simulations.curve_specimens.clear();

  const Eigen::MatrixXd& predicted = forward.held_out_curves();
  if (has_scatter_to_average(simulations)) {
    const Eigen::MatrixXd unseen = simulations.curves - predicted;
    const Eigen::MatrixXd seen = simulations.curves - forward.fitted_curves();
    const Eigen::VectorXd scales = (means.noise.cwiseAbs2() + forward.held_out_error().cwiseAbs2()).cwiseSqrt();
    for (const auto& [specimens, columns] : columns_to_average(simulations)) {
      // If the share s of a residual's variance is the specimen's own, regression attributes the share s of the
      // residual to the specimen. Only that part shrinks by the root of their number.
      const auto shrinkage = [root = std::sqrt(specimens)](double share) { return 1 - share + share / root; };
      means.simulations.curves(Eigen::indexing::all, columns) =
          predicted(Eigen::indexing::all, columns) + rescaled_residuals(unseen(Eigen::indexing::all, columns),
                                                                        seen(Eigen::indexing::all, columns),
                                                                        scales(columns), shrinkage);
    }
  }
  means.scatter = networks::column_rms(means.simulations.curves - predicted);
  return means;
}

}  // namespace mesofit::inference
