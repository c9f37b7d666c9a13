#include "stochastic/truncated_normal.hpp"

#include <algorithm>
#include <cmath>

#include "stochastic/distribution.hpp"

namespace mesofit::stochastic {

Eigen::MatrixXd normal_draws_in_cube(const Eigen::VectorXd& mean, const Eigen::MatrixXd& factor, int count, Seed seed) {
  constexpr int discarded = 100;
  constexpr int sweeps_a_draw = 3;
  Random random(seed);
  Eigen::VectorXd scores = Eigen::VectorXd::Zero(factor.cols());
  Eigen::VectorXd point = mean;
  Eigen::MatrixXd draws(count, mean.size());
  for (int sweep = -discarded; sweep < sweeps_a_draw * count; ++sweep) {
    for (int axis = 0; axis < scores.size(); ++axis) {
      double back = -HUGE_VAL;
      double ahead = HUGE_VAL;
      for (int i = 0; i < point.size(); ++i) {
        if (const double slope = factor(i, axis); slope != 0) {
          back = std::max(back, ((slope > 0 ? 0 : 1) - point[i]) / slope);
          ahead = std::min(ahead, ((slope > 0 ? 1 : 0) - point[i]) / slope);
        }
      }
      const double share =
          std::lerp(normal_cdf(scores[axis] + back), normal_cdf(scores[axis] + ahead), random.uniform());
      const double step = std::max(back, std::min(normal_quantile(share) - scores[axis], ahead));
      scores[axis] += step;
      point = (point + step * factor.col(axis)).cwiseMax(0.0).cwiseMin(1.0);
    }
    draws.row(std::max(sweep, 0) / sweeps_a_draw) = point;
  }
  return draws;
}

}  // namespace mesofit::stochastic
