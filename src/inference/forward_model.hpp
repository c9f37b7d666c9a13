#pragma once

#include <Eigen/Core>

#include <functional>
#include <vector>

#include "core/random.hpp"
#include "inference/committee.hpp"
#include "inference/curve_warp.hpp"
#include "inference/cut_prior.hpp"
#include "inference/data.hpp"
#include "inference/heteroscedastic_variance.hpp"
#include "networks/folds.hpp"

namespace mesofit::inference {

/// What the forward model expects at one point of the unit cube, for each comparison point.
struct CurvePrediction {
  /// The mean over all sets of aggregates.
  Eigen::VectorXd mean;
  /// The standard deviation of one simulation about `mean`: the aggregates' scatter and the network's error together,
  /// as measured on held-out simulations. It holds no measurement noise.
  Eigen::VectorXd std;
};

/// The surrogate from parameters to curves: an ensemble of Bayesian networks, one for each fold of a cross-validation.
/// Each predicts the principal components of the curves on the scale of CurveWarp, and their curves are averaged.
class ForwardModel {
 public:
  /// `noise` is that of the measurement; it says how finely each point needs to be resolved. The simulations follow
  /// their prior cut to `region`, and the model holds only there. Points are in the whole prior's cube all the same.
  ForwardModel(const Simulations& simulations, const Eigen::VectorXd& noise, const std::vector<networks::Fold>& folds,
               Seed seed, const Region& region = {}, const NetworkShelf& shelf = {}, const Watch& watch = {});

  [[nodiscard]] int dimensions() const { return static_cast<int>(relevance_.size()); }
  [[nodiscard]] const CutPrior& prior() const { return prior_; }

  /// The mean curves, a row for each row of `points`.
  [[nodiscard]] Eigen::MatrixXd mean(const Eigen::MatrixXd& points) const;
  /// The same at these comparison points alone.
  [[nodiscard]] Eigen::MatrixXd mean_at(const Eigen::MatrixXd& points, const std::vector<int>& columns) const;
  /// The same at these points from the one network that has not seen the held-out simulations of `fold`.
  [[nodiscard]] Eigen::MatrixXd mean_at(const Eigen::MatrixXd& points, const std::vector<int>& columns, int fold) const;
  /// The whole curves from the one network that has not seen the held-out simulations of `fold`.
  [[nodiscard]] Eigen::MatrixXd mean_without(int fold, const Eigen::MatrixXd& points) const;

  [[nodiscard]] CurvePrediction predict(const Eigen::VectorXd& point) const;
  /// The covariance of one simulation about the mean. Its diagonal is the square of CurvePrediction::std.
  [[nodiscard]] Eigen::MatrixXd predictive_covariance(const Eigen::VectorXd& point) const;

  /// Each simulated curve as predicted by the network that has not seen it.
  [[nodiscard]] const Eigen::MatrixXd& held_out_curves() const { return held_out_curves_; }
  /// The same from the networks that have seen it.
  [[nodiscard]] const Eigen::MatrixXd& fitted_curves() const { return fitted_curves_; }
  /// The root-mean-square error of the held-out curves at each comparison point, the aggregates' scatter included.
  [[nodiscard]] const Eigen::VectorXd& held_out_error() const { return held_out_error_; }

  /// Each parameter's share in the variation of the mean curve over the prior, with each point in units of its noise
  /// and held-out error. These are Sobol's total effects by Jansen's (1999) estimator, scaled to add up to one. All are
  /// zero if the curve never changes. In a correlated prior a parameter is drawn conditionally on the others.
  [[nodiscard]] const Eigen::VectorXd& relevance() const { return relevance_; }

 private:
  [[nodiscard]] Eigen::MatrixXd predict_held_out(const Simulations& simulations,
                                                 const std::vector<networks::Fold>& folds) const;
  [[nodiscard]] Eigen::VectorXd total_effects(const Eigen::VectorXd& noise, Seed seed) const;

  CutPrior prior_;
  CurveWarp warp_;
  std::vector<CommitteeMember> members_;
  Eigen::MatrixXd held_out_curves_;
  Eigen::MatrixXd fitted_curves_;
  Eigen::VectorXd held_out_error_;
  HeteroscedasticVariance scatter_;
  /// The held-out errors over their local standard deviation, a row a simulation.
  Eigen::MatrixXd standard_errors_;
  Eigen::VectorXd relevance_;
};

}  // namespace mesofit::inference
