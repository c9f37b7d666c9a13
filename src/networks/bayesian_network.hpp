#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/random.hpp"
#include "core/watch.hpp"
#include "networks/perceptron.hpp"
#include "networks/standardisation.hpp"

namespace mesofit::networks {

/// Examples of a mapping, a row each.
struct TrainingSet {
  Eigen::MatrixXd inputs;
  Eigen::MatrixXd targets;
  /// How much of an independent observation each row is: 1/c for each of c noisy copies of one. Empty means 1.
  Eigen::VectorXd weights;
};

struct BayesianNetworkOptions {
  Seed seed = 0;
  /// Too many units cost time but little accuracy, since the priors shrink the weights that the data do not support.
  int hidden_units = 12;
  /// The number of Levenberg-Marquardt steps before each update of the hyperparameters.
  int steps_per_update = 3;
  Watch watch;
  /// What `store_training` has left of a training with these data and options, if that is not to be repeated.
  TableReader* earlier = nullptr;
};

/// A perceptron with a Gaussian posterior of its weights, trained in the evidence framework (MacKay 1992) with a full
/// noise covariance (Unger 2009, 6.3).
///
/// Levenberg-Marquardt steps find the most probable weights w. They minimise
///
///     sum over the rows of r' S^-1 r + sum over the groups g of alpha_g |w_g|^2,
///
/// with the residuals r, the noise covariance S, and a prior precision alpha_g for each group of weights. Each input
/// has its own groups, which is automatic relevance determination. The Laplace approximation gives the weights the
/// covariance A^-1, where A = sum J' S^-1 J + diag(alpha) is the Gauss-Newton Hessian and J = d outputs / d w. The
/// steps alternate with fixed-point updates that maximise the evidence, or marginal likelihood:
///
///     alpha_g = (size of g - alpha_g trace_g A^-1) / |w_g|^2,     S = mean of (r r' + J A^-1 J').
///
/// A step costs the cube of the number of weights. So a network with very many inputs and outputs is made of several
/// smaller perceptrons, each for a few of the outputs, whose errors count as independent of the others'.
///
/// Inputs and targets are standardised inside; all results are in the caller's units.
class BayesianNetwork {
 public:
  explicit BayesianNetwork(const TrainingSet& data, const BayesianNetworkOptions& options = {});

  /// Only the most probable weights are stored, so a network that is read back gives nothing but its `mean`.
  explicit BayesianNetwork(TableReader& stored);
  void store(std::vector<double>& numbers) const;
  /// The weights' covariance is far too large to store. It follows from these numbers and the data.
  void store_training(std::vector<double>& numbers) const;

  /// The most probable outputs, a row for each row of `inputs`.
  [[nodiscard]] Eigen::MatrixXd mean(const Eigen::MatrixXd& inputs) const;

  /// Returns S, the covariance of the part of the targets that the inputs do not explain.
  [[nodiscard]] Eigen::MatrixXd noise_covariance() const;
  /// Returns J A^-1 J', the uncertainty of the mean that comes from the weights. It grows away from the training data.
  [[nodiscard]] Eigen::MatrixXd model_covariance(const Eigen::RowVectorXd& input) const;
  /// Returns S + J A^-1 J', the covariance of a new target (Unger 2009, equation 6.61).
  [[nodiscard]] Eigen::MatrixXd predictive_covariance(const Eigen::RowVectorXd& input) const;

  /// For each input the prior variance 1 / alpha of its weights, into the hidden layer and direct, added up.
  /// Only ratios have a meaning; an idle input has next to none. It is how the tests see that the evidence
  /// switches inputs off.
  [[nodiscard]] Eigen::VectorXd input_relevance() const;

 private:
  /// A perceptron for some outputs, which follow those of the part before.
  struct Part {
    Perceptron perceptron;
    Eigen::VectorXd group_precisions;
    Eigen::MatrixXd noise_covariance;
    Eigen::MatrixXd weight_covariance;
  };

  [[nodiscard]] static Part train(const TrainingSet& standardised, const BayesianNetworkOptions& options);
  /// In the caller's units, from that of each part.
  [[nodiscard]] Eigen::MatrixXd covariance_from(const std::function<Eigen::MatrixXd(const Part&)>& of_part) const;

  Standardisation input_scaling_;
  Standardisation target_scaling_;
  std::vector<Part> parts_;
  Eigen::Index outputs_ = 0;
};

}  // namespace mesofit::networks
