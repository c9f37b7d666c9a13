#pragma once

#include <Eigen/Core>

#include <functional>
#include <optional>
#include <vector>

#include "inference/cut_prior.hpp"
#include "inference/prior.hpp"
#include "inference/row_residuals.hpp"
#include "inference/simulation_error.hpp"

namespace mesofit::inference {

/// A model so quick that it can stand in the network's place. For points of the unit cube, a row each, it gives the
/// values at some comparison points. The row of a point at which it fails is not finite.
using ExactModel = std::function<Eigen::MatrixXd(const Eigen::MatrixXd& points, const std::vector<int>& columns)>;

/// From parameters to the readings of one measurement, by the forward network or by the model itself. It refers to the
/// forward model.
///
/// Samplers work on *scores* z, which have no bounds: point = lower + (upper - lower) Phi(z) within the network's box.
/// This is the probit transform. Its Jacobian turns a uniform prior on the box into the standard normal density of z.
class Predictor {
 public:
  /// `forward` must have learned from `simulations`. `exact` may be null.
  Predictor(const ForwardModel& forward, const Simulations& simulations, const Measurement& measurement,
            ExactModel exact);

  /// The same with only the network that has not seen the held-out simulations of a fold.
  [[nodiscard]] Predictor without_fold(int fold) const;

  [[nodiscard]] bool is_exact() const { return exact_ != nullptr; }
  [[nodiscard]] const Readings& readings() const { return readings_; }
  [[nodiscard]] const Prior& prior() const { return prior_; }
  [[nodiscard]] const CutPrior& cut_prior() const { return forward_->prior(); }

  /// The readings for each row of `points`, and the values at all comparison points.
  [[nodiscard]] Eigen::MatrixXd at(const Eigen::MatrixXd& points) const;
  [[nodiscard]] Eigen::MatrixXd curves_at(const Eigen::MatrixXd& points) const;

  [[nodiscard]] Eigen::MatrixXd points_at(const Eigen::MatrixXd& scores) const;
  [[nodiscard]] Eigen::MatrixXd scores_of(const Eigen::MatrixXd& points) const;
  /// The logarithm of the prior's density of each row of scores, without the factor (2 pi)^(-dimensions / 2). Its
  /// integral is the share of the prior that the box holds.
  [[nodiscard]] Eigen::VectorXd log_prior(const Eigen::MatrixXd& scores) const;
  /// Times this, the scores are about independent in the prior.
  [[nodiscard]] const Eigen::MatrixXd& prior_whitening() const { return prior_whitening_; }

  [[nodiscard]] SimulationCovariances errors_near(const Eigen::VectorXd& readings) const;
  /// Its coordinates are the scores. It refers to this.
  [[nodiscard]] LocalModel linearised_at(const Eigen::VectorXd& scores) const;

  /// The same with the whole prior, and not that of the box.
  [[nodiscard]] LocalModel with_whole_prior(LocalModel local, const Eigen::VectorXd& scores) const;

  /// The readings for each row of `points`, with its values moved by a row of `deviations` in these `units`. It cuts
  /// those short that leave the model's range.
  [[nodiscard]] Eigen::MatrixXd at_deviated(Eigen::MatrixXd points, const Eigen::VectorXd& units,
                                            Eigen::MatrixXd& deviations) const;

 private:
  /// Finds a few comparison points from which the readings of every predicted curve follow linearly.
  void choose_pivot_points();

  const ForwardModel* forward_;
  ExactModel exact_;
  std::optional<int> fold_;
  Prior prior_;
  Eigen::MatrixXd prior_whitening_;
  Readings readings_;
  std::optional<SimulationError> error_;

  /// If there are any: readings = (curve at the pivot points - their centre) * slopes + the readings' centre.
  std::vector<int> pivot_points_;
  Eigen::RowVectorXd pivot_centre_;
  Eigen::MatrixXd slopes_;
  Eigen::RowVectorXd readings_centre_;
};

}  // namespace mesofit::inference
