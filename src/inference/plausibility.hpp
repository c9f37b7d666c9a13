#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/random.hpp"
#include "inference/data.hpp"
#include "inference/forward_model.hpp"
#include "inference/mode.hpp"
#include "networks/folds.hpp"

namespace mesofit::inference {

/// How far a curve is from the nearest one that the model can produce. Distances are root mean squares over the
/// comparison points, each point in standard deviations of noise, scatter, network error and tolerated bias together.
struct Plausibility {
  /// Whether `distance` exceeds `limit`. The posterior is then an extrapolation and not to be believed.
  bool outside_model = false;
  double distance = 0;
  /// The median distance of held-out simulations with noise.
  double typical_distance = 0;
  /// What 99 % of them stay below, with an allowance for a small systematic error.
  double limit = 0;
  /// The place of the model's nearest curve in the unit cube.
  Eigen::VectorXd nearest_point;
  /// The comparison point that is furthest off, and by how many standard deviations: positive if the data lie above.
  int worst_index = 0;
  double worst_deviation = 0;
};

/// A goodness-of-fit test: can the model produce this curve with any parameters of the prior? Unger (2009, 7.5)
/// explains why the inverse network must not be trusted otherwise. The test's statistic is the least weighted distance
/// from the curve to one of the forward model's.
///
/// The limit comes from the same distance for simulations with noise, each measured with the network that has not
/// seen it, so it needs no assumption about the correlation or the tails of the scatter.
class PlausibilityTest {
 public:
  /// `tolerated_bias` is the systematic error that passes, as a root mean square over the peak of each curve.
  /// Where the data are means of several specimens, `simulations` and `noise` are those of SpecimenMeans.
  PlausibilityTest(const ForwardModel& forward, const Simulations& simulations, const Eigen::VectorXd& noise,
                   const std::vector<networks::Fold>& folds, double tolerated_bias, Seed seed, const Watch& watch = {});

  /// `forward` must be the model that the test was made with.
  [[nodiscard]] Plausibility judge(const ForwardModel& forward, const Eigen::VectorXd& curve) const;

 private:
  /// The tolerated bias at each comparison point of `curve`, and the standard deviation that includes it.
  [[nodiscard]] Eigen::VectorXd bias_for(const Eigen::VectorXd& curve) const;
  [[nodiscard]] Eigen::VectorXd scales_for(const Eigen::VectorXd& curve) const;

  std::vector<int> curve_sizes_;
  double tolerated_bias_;
  /// Of noise, scatter and network error, at each comparison point.
  Eigen::VectorXd variances_;
  /// Points of the prior's own cube, a row each, and their curves. The search for the nearest curve starts at the best.
  Eigen::MatrixXd candidates_;
  Eigen::MatrixXd candidate_curves_;
  double typical_distance_ = 0;
  double rare_distance_ = 0;
};

/// The systematic error that passes, as a root mean square over the peak of each curve.
[[nodiscard]] double tolerated_bias_for(ModelError error);

/// The same test without held-out simulations, for a curve that is nearest to the data at about the mode. The limit is
/// that of independent normal errors, which is right for an exact model.
[[nodiscard]] Plausibility judge_near_mode(const Predictor& predictor, const Mode& mode, double tolerated_bias);

}  // namespace mesofit::inference
