#include "fullfield/rigid_motion.hpp"

#include "fullfield/kinematics.hpp"

namespace mesofit::fullfield {
namespace {

/// The points' centre and its motion, and the sums of (place) (arm)' and (motion) (arm)' about those.
struct RigidMoments {
  MeasuredPoint centre{Eigen::Vector2d::Zero(), Eigen::Vector2d::Zero()};
  Eigen::Matrix2d of_places = Eigen::Matrix2d::Zero();
  Eigen::Matrix2d of_motions = Eigen::Matrix2d::Zero();

  explicit RigidMoments(std::span<const MeasuredPoint> points) {
    for (const MeasuredPoint& point : points) {
      centre.at += point.at / points.size();
      centre.moved += point.moved / points.size();
    }
    for (const MeasuredPoint& point : points) {
      const Eigen::Vector2d arm = point.at - centre.at;
      of_places += arm * arm.transpose();
      of_motions += (point.moved - centre.moved) * arm.transpose();
    }
  }
};

}  // namespace

void remove_rigid_motion(std::span<MeasuredPoint> points) {
  const RigidMoments moments(points);
  const Eigen::Matrix2d back = rotation_in(moments.of_places + moments.of_motions).transpose();
  for (MeasuredPoint& point : points) {
    const Eigen::Vector2d arm = point.at - moments.centre.at;
    point.moved = back * (arm + point.moved - moments.centre.moved) - arm;
  }
}

void remove_small_rigid_motion(std::span<MeasuredPoint> points) {
  const RigidMoments moments(points);
  const double inertia = moments.of_places.trace();
  const double angle = inertia > 0 ? (moments.of_motions(1, 0) - moments.of_motions(0, 1)) / inertia : 0;
  for (MeasuredPoint& point : points) {
    const Eigen::Vector2d arm = point.at - moments.centre.at;
    point.moved -= moments.centre.moved + angle * Eigen::Vector2d(-arm.y(), arm.x());
  }
}

}  // namespace mesofit::fullfield
