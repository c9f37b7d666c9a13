#pragma once

#include <Eigen/Core>

#include "networks/number_stream.hpp"
#include "networks/perceptron.hpp"

namespace mesofit::networks {

/// The two alternating steps by which a BayesianNetwork is trained, on standardised data.
class EvidenceTraining {
 public:
  EvidenceTraining(Perceptron start, Eigen::MatrixXd inputs, Eigen::MatrixXd targets, Eigen::VectorXd row_weights);

  /// One Levenberg-Marquardt step towards the most probable weights.
  void improve_weights();

  /// Re-estimates the noise covariance (Unger 2009, equation 6.88) from the Laplace approximation at the present
  /// weights, and with `adapt_priors` the prior precisions too (equation 6.76). BayesianNetwork has the formulas.
  void update_hyperparameters(bool adapt_priors);

  /// Takes the weights, the prior precisions and the noise covariance of an earlier training on the same data.
  void resume(TableReader& stored);

  [[nodiscard]] const Perceptron& perceptron() const { return perceptron_; }
  [[nodiscard]] const Eigen::VectorXd& group_precisions() const { return group_precisions_; }
  [[nodiscard]] const Eigen::MatrixXd& noise_covariance() const { return noise_covariance_; }
  /// Returns A^-1, the posterior covariance of the weights in the Laplace approximation.
  [[nodiscard]] Eigen::MatrixXd weight_covariance() const;

 private:
  /// Each row is multiplied by the square root of its weight, so that plain sums of products are the weighted ones.
  [[nodiscard]] Eigen::MatrixXd weighted_residuals(const Perceptron& perceptron) const;
  void linearise();
  [[nodiscard]] Eigen::VectorXd weight_precisions() const { return group_precisions_(groups_); }
  /// Twice the negative logarithm of the weights' posterior, up to a constant.
  [[nodiscard]] double cost(const Eigen::MatrixXd& residuals, const Eigen::VectorXd& weights) const;
  /// Returns A + damping I, where A is the Gauss-Newton Hessian of half the cost.
  [[nodiscard]] Eigen::MatrixXd hessian(double damping) const;
  void update_priors(const Eigen::MatrixXd& covariance);

  Eigen::MatrixXd inputs_;
  Eigen::MatrixXd targets_;
  Eigen::VectorXd root_weights_;

  Perceptron perceptron_;
  Eigen::VectorXi groups_;
  Eigen::VectorXd group_precisions_;
  Eigen::MatrixXd noise_covariance_;
  Eigen::MatrixXd noise_precision_;
  double damping_;

  /// The weighted residuals and features at the present weights, and the features' Gram matrix. See Perceptron.
  Eigen::MatrixXd residuals_;
  Eigen::MatrixXd features_;
  Eigen::MatrixXd gram_;
};

}  // namespace mesofit::networks
