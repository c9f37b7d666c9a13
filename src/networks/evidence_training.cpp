#include "networks/evidence_training.hpp"

#include <algorithm>
#include <utility>

#include "networks/dense_algebra.hpp"

namespace mesofit::networks {
namespace {

/// The training starts as if the noise were small and weights of order one likely, and so first overfits a little.
constexpr double first_noise_variance = 0.01;
constexpr double first_prior_precision = 1;

/// These bounds keep the Hessian positive definite in spite of rounding, also for targets without any noise.
constexpr double least_noise_variance = 1e-7;
constexpr double least_prior_precision = 1e-3;
constexpr double most_prior_precision = 1e10;

/// One update changes a prior precision by this factor at most. Faster changes would prune weights before the training
/// has found their use.
constexpr double largest_prior_change = 3;

}  // namespace

EvidenceTraining::EvidenceTraining(Perceptron start, Eigen::MatrixXd inputs, Eigen::MatrixXd targets,
                                   Eigen::VectorXd row_weights)
    : inputs_(std::move(inputs)),
      targets_(std::move(targets)),
      root_weights_(std::move(row_weights)),
      perceptron_(std::move(start)),
      groups_(perceptron_.weight_groups()),
      group_precisions_(Eigen::VectorXd::Constant(groups_.maxCoeff() + 1, first_prior_precision)),
      noise_covariance_(first_noise_variance * Eigen::MatrixXd::Identity(targets_.cols(), targets_.cols())),
      noise_precision_(Cholesky(noise_covariance_).inverse()),
      damping_(0.1 * root_weights_.sum() / first_noise_variance) {
  root_weights_ = root_weights_.cwiseSqrt();
  residuals_ = weighted_residuals(perceptron_);
  linearise();
}

void EvidenceTraining::improve_weights() {
  constexpr int max_attempts = 8;
  constexpr double least_damping = 1e-3;

  const Eigen::VectorXd weights = perceptron_.weights();
  const double present_cost = cost(residuals_, weights);
  // The step solves (A + damping I) dw = sum J' S^-1 r - diag(alpha) w. The damping rises until the cost falls.
  const Eigen::VectorXd descent =
      perceptron_.back_propagate(features_, residuals_ * noise_precision_) - weight_precisions().cwiseProduct(weights);

  const double first_damping = damping_;
  Perceptron trial = perceptron_;
  for (int attempt = 0; attempt < max_attempts; ++attempt) {
    const Cholesky system(hessian(damping_));
    if (system.ok()) {
      trial.set_weights(weights + system.solve(descent));
      Eigen::MatrixXd residuals = weighted_residuals(trial);
      if (cost(residuals, trial.weights()) < present_cost) {
        perceptron_ = std::move(trial);
        residuals_ = std::move(residuals);
        damping_ = std::max(damping_ / 2.5, least_damping);
        linearise();
        return;
      }
    }
    damping_ *= 5;
  }
  // The weights are at their optimum, which the next hyperparameters will move.
  damping_ = std::min(damping_, 25 * first_damping);
}

void EvidenceTraining::update_hyperparameters(bool adapt_priors) {
  const Eigen::MatrixXd covariance = weight_covariance();

  noise_covariance_ = gram_matrix(residuals_) + perceptron_.output_covariance(gram_, covariance);
  noise_covariance_ /= root_weights_.squaredNorm();
  noise_covariance_.diagonal().array() += least_noise_variance;
  noise_precision_ = Cholesky(noise_covariance_).inverse();

  if (adapt_priors) {
    update_priors(covariance);
  }
}

void EvidenceTraining::resume(TableReader& stored) {
  perceptron_.set_weights(stored.next());
  group_precisions_ = stored.next();
  noise_covariance_ = stored.next();
  noise_precision_ = Cholesky(noise_covariance_).inverse();
  residuals_ = weighted_residuals(perceptron_);
  linearise();
}

Eigen::MatrixXd EvidenceTraining::weight_covariance() const {
  Eigen::MatrixXd matrix = hessian(0);
  // A jitter just above rounding, since the data leave many directions to the prior alone.
  matrix.diagonal() *= 1 + 1e-11;
  return Cholesky(std::move(matrix)).inverse();
}

Eigen::MatrixXd EvidenceTraining::weighted_residuals(const Perceptron& perceptron) const {
  return root_weights_.asDiagonal() * (targets_ - perceptron.evaluate(inputs_));
}

void EvidenceTraining::linearise() {
  features_ = perceptron_.features(inputs_);
  features_.array().colwise() *= root_weights_.array();
  gram_ = gram_matrix(features_);
}

double EvidenceTraining::cost(const Eigen::MatrixXd& residuals, const Eigen::VectorXd& weights) const {
  return gram_matrix(residuals).cwiseProduct(noise_precision_).sum() + weight_precisions().dot(weights.cwiseAbs2());
}

Eigen::MatrixXd EvidenceTraining::hessian(double damping) const {
  Eigen::MatrixXd matrix = perceptron_.gauss_newton_hessian(gram_, noise_precision_);
  matrix.diagonal().array() += weight_precisions().array() + damping;
  return matrix;
}

void EvidenceTraining::update_priors(const Eigen::MatrixXd& covariance) {
  // MacKay's update is alpha = gamma / |w|^2 for each group. gamma = sum of (1 - alpha (A^-1)_ii) over the group is its
  // effective number of parameters: those that the data determine, rather than the prior.
  Eigen::VectorXd gamma = Eigen::VectorXd::Zero(group_precisions_.size());
  Eigen::VectorXd squares = gamma;
  for (int index = 0; index < groups_.size(); ++index) {
    const int group = groups_[index];
    gamma[group] += 1 - group_precisions_[group] * covariance(index, index);
    squares[group] += perceptron_.weights()[index] * perceptron_.weights()[index];
  }

  for (int group = 0; group < group_precisions_.size(); ++group) {
    double& alpha = group_precisions_[group];
    const bool in_use = gamma[group] > 0 && squares[group] > 0;
    const double wanted = in_use ? gamma[group] / squares[group] : most_prior_precision;
    alpha = std::clamp(wanted, alpha / largest_prior_change, alpha * largest_prior_change);
    alpha = std::clamp(alpha, least_prior_precision, most_prior_precision);
  }
}

}  // namespace mesofit::networks
