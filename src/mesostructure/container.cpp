#include "mesostructure/container.hpp"

#include <algorithm>

namespace mesofit::mesostructure {
namespace {

struct Outermost {
  Eigen::Vector3d direction;
  double radius;
};

/// The body's point furthest from the y axis is the one that reaches furthest in its own direction.
Outermost outermost_of(const Ellipsoid& body) {
  const Eigen::Vector3d level(1, 0, 1);
  Eigen::Vector3d point = body.centre.cwiseProduct(level) + 1e-9 * Eigen::Vector3d(1, 0, 0.7);
  for (int iteration = 0; iteration < 12; ++iteration) {
    const Eigen::Vector3d stretched = body.shape * point;
    point = (body.centre + stretched / std::sqrt(point.dot(stretched))).cwiseProduct(level);
  }
  return {point.normalized(), point.norm()};
}

const Eigen::Vector3d& shortest_of(const std::array<Eigen::Vector3d, 3>& moves) {
  return *std::ranges::min_element(moves, {}, [](const Eigen::Vector3d& move) { return move.squaredNorm(); });
}

}  // namespace

Eigen::Vector3d Container::way_in(const Ellipsoid& body) const {
  const Eigen::Vector3d low = body.centre - body.reach();
  const Eigen::Vector3d high = body.centre + body.reach();
  Eigen::Vector3d move = Eigen::Vector3d::Zero();
  for (int axis = 0; axis < 3; ++axis) {
    if (!periodic[axis]) {
      move[axis] = std::max(corner[axis] - low[axis], 0.0) + std::min(corner[axis] + size[axis] - high[axis], 0.0);
    }
  }
  if (!move.isZero(0)) {
    return move;
  }
  if (is_round) {
    const auto [outward, radius] = outermost_of(body);
    if (radius > size.x() / 2) {
      return (size.x() / 2 - radius) * outward;
    }
    if (notch && radius > notch->left && high.y() > notch->bottom && low.y() < notch->top) {
      return shortest_of({(notch->left - radius) * outward, Eigen::Vector3d(0, notch->bottom - high.y(), 0),
                          Eigen::Vector3d(0, notch->top - low.y(), 0)});
    }
  } else if (notch && !clears(body, *notch)) {
    return shortest_of({Eigen::Vector3d(notch->left - high.x(), 0, 0), Eigen::Vector3d(notch->right - low.x(), 0, 0),
                        Eigen::Vector3d(0, notch->top - low.y(), 0)});
  }
  return move;
}

}  // namespace mesofit::mesostructure
