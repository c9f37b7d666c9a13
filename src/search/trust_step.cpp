#include "search/trust_step.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "algebra/qr.hpp"
#include "core/bisection.hpp"

namespace mesofit::search {
namespace {

/// The point that a damped step leads to. A coordinate that would leave the box stops on the bound, and the step of
/// the others is solved anew for that. `root` is that of the damping.
Eigen::VectorXd damped_target(const Eigen::MatrixXd& factor, Eigen::VectorXd residuals, const Eigen::VectorXd& point,
                              double root) {
  const Eigen::VectorXd gradient = factor.transpose() * residuals;
  std::vector<int> free;
  for (int coordinate = 0; coordinate < point.size(); ++coordinate) {
    if (point[coordinate] != (gradient[coordinate] > 0 ? 0 : 1)) {
      free.push_back(coordinate);
    }
  }

  Eigen::VectorXd target = point;
  while (!free.empty()) {
    const auto count = std::ssize(free);
    Eigen::MatrixXd system(factor.rows() + count, count);
    system << factor(Eigen::indexing::all, free), root * Eigen::MatrixXd::Identity(count, count);
    Eigen::VectorXd right_side = Eigen::VectorXd::Zero(system.rows());
    right_side.head(factor.rows()) = -residuals;
    const Eigen::VectorXd step = algebra::Qr(system).least_squares(right_side);
    target(free) = point(free) + step;

    // Only the first bound on the way is held: the others may lie beyond reach once it is.
    const Eigen::VectorXd inside = target.cwiseMax(0.0).cwiseMin(1.0);
    const auto share_of_way = [&](int i) {
      return target[i] == inside[i] ? HUGE_VAL : (inside[i] - point[i]) / (target[i] - point[i]);
    };
    const int first = std::ranges::min(free, {}, share_of_way);
    if (target[first] == inside[first]) {
      break;
    }
    target[first] = inside[first];
    residuals += factor.col(first) * (target[first] - point[first]);
    std::erase(free, first);
  }
  return target;
}

}  // namespace

Eigen::VectorXd trusted_target(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& residuals,
                               const Eigen::VectorXd& point, double radius) {
  const algebra::Qr qr(jacobian);
  const Eigen::MatrixXd factor = qr.r();
  const Eigen::VectorXd turned = qr.q_transposed_times(residuals);
  const double slope = (factor.transpose() * turned).norm();
  if (!(slope > 0) || !std::isfinite(slope)) {
    return point;
  }

  const double least_root = 1e-15 * factor.norm();
  Eigen::VectorXd target = damped_target(factor, turned, point, least_root);
  if ((target - point).norm() <= radius) {
    return target;
  }
  // The step shrinks as the damping grows, and is at most |J'r| / damping long. As in Moré (1978), a length within a
  // tenth of the radius will do.
  const auto [low, high] =
      bisect(Bracket<double>{least_root, std::sqrt(slope / radius)}, 20, geometric_middle, [&](double root) {
        target = damped_target(factor, turned, point, root);
        const double length = (target - point).norm();
        if (std::abs(length - radius) < 0.1 * radius) {
          return Guess::good_enough;
        }
        return length > radius ? Guess::too_low : Guess::too_high;
      });
  return low == high ? target : damped_target(factor, turned, point, high);
}

}  // namespace mesofit::search
