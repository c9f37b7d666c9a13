#pragma once

#include <Eigen/Core>

#include <functional>

#include "inference/data.hpp"
#include "inference/forward_model.hpp"

namespace mesofit::inference {

/// Simulations as they would be if each were the mean of as many specimens as the measured curve is.
///
/// They can stand in for simulations of single specimens, and so can any subset of their rows and columns. So one
/// forward model serves many inverse models:
///
///     const ForwardModel forward(simulations, noise_of_means(simulations, noise), folds, seed);
///     const SpecimenMeans means = specimen_means(simulations, noise, forward);
///     const Simulations part = {.parameters = means.simulations.parameters(rows, Eigen::indexing::all),
///                               .curves = means.simulations.curves(rows, columns),
///                               .prior = simulations.prior};
///     const InverseModel inverse(part, means.noise(columns), means.scatter(columns), folds of the rows, seed);
struct SpecimenMeans {
  /// Their `curve_specimens` is empty.
  Simulations simulations;
  /// At each comparison point: the noise of the mean, and its scatter together with the forward model's error.
  Eigen::VectorXd noise;
  Eigen::VectorXd scatter;
};

/// For each comparison point, of how many specimens it is the mean.
[[nodiscard]] Eigen::VectorXd specimens_at_points(const Simulations& simulations);

/// The standard error of each mean: the `noise` of one specimen over the square root of the number of specimens.
[[nodiscard]] Eigen::VectorXd noise_of_means(const Simulations& simulations, const Eigen::VectorXd& noise);

/// Whether any random curve is the mean of several specimens. Only then does `specimen_means` change the curves.
[[nodiscard]] bool has_scatter_to_average(const Simulations& simulations);

/// Scales the residuals of single specimens by what they are made of. `unseen` are those of the network that has not
/// learned from them, and `seen` those of the others. A network's error adds to the first kind about as much as its
/// fitting of the scatter takes from the second, so their covariance with each other is that of the scatter alone.
/// Its share of the variance differs from shape to shape, and `factor_for` gives the factor for each share.
[[nodiscard]] Eigen::MatrixXd rescaled_residuals(const Eigen::MatrixXd& unseen, const Eigen::MatrixXd& seen,
                                                 const Eigen::VectorXd& scales,
                                                 const std::function<double(double share)>& factor_for);

/// Moves each random curve towards the prediction of the network that has not seen it. Of the distance between them,
/// the specimen's scatter shrinks by the root of the number of specimens, and the network's error stays. Curves of
/// one specimen, and those that are not random, stay as they are. `forward` must have learned from `simulations`,
/// and `noise` is that of one specimen.
[[nodiscard]] SpecimenMeans specimen_means(const Simulations& simulations, const Eigen::VectorXd& noise,
                                           const ForwardModel& forward);

}  // namespace mesofit::inference
