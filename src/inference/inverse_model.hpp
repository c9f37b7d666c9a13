#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/random.hpp"
#include "inference/committee.hpp"
#include "inference/cut_prior.hpp"
#include "inference/data.hpp"
#include "inference/posterior.hpp"
#include "inference/specimen_means.hpp"
#include "inference/width_calibration.hpp"
#include "networks/folds.hpp"

namespace mesofit::inference {

/// Maps a measured curve at once to the posterior for an exact model (Unger 2009, 7.2). This is amortised
/// simulation-based inference, which needs no likelihood: the training pairs are drawn from the prior and the model, so
/// a regression of the parameters on the curves estimates their posterior mean. The regression is an ensemble of
/// Bayesian networks, one for each fold, that read the principal components of noisy copies of the simulated curves.
///
/// The committee's mean and its calibrated standard deviation give each parameter's marginal on the unit interval.
/// A Gaussian copula with the correlation of the predictive covariance joins them.
class InverseModel {
 public:
  /// `noise` is the standard deviation of one specimen's measurement at each comparison point. `scatter` is roughly
  /// that of the simulations about their mean, or zero; it only serves to rank the principal components.
  ///
  /// If random curves are means of several specimens, this trains a forward model first, which doubles the time.
  /// SpecimenMeans shows how many inverse models can share one.
  InverseModel(const Simulations& simulations, const Eigen::VectorXd& noise, const Eigen::VectorXd& scatter,
               const std::vector<networks::Fold>& folds, Seed seed);
  /// The simulations follow their prior cut to `region`. The networks learn in its own cube, and answer in the whole
  /// one.
  InverseModel(const SpecimenMeans& means, const std::vector<networks::Fold>& folds, Seed seed,
               const Region& region = {}, const NetworkShelf& shelf = {}, const Watch& watch = {});

  [[nodiscard]] Posterior posterior(const Eigen::VectorXd& curve, int draws, Seed seed) const;

  /// Whether curves say anything at all about this parameter. If not, every posterior of it is the prior.
  [[nodiscard]] bool is_visible(int parameter) const { return calibrations_[parameter].is_visible(); }

  /// It judges single members of the ensemble.
  [[nodiscard]] const Validation& validation() const { return validation_; }

 private:
  CutPrior prior_;
  std::vector<CommitteeMember> members_;
  std::vector<WidthCalibration> calibrations_;
  Validation validation_;
};

}  // namespace mesofit::inference
