#include "materials/microplane_rule.hpp"

#include <Eigen/Geometry>

#include <algorithm>
#include <numbers>
#include <vector>

namespace mesofit::materials {
namespace {

struct Plane {
  Eigen::Vector3d normal;
  double weight;
};

void add_four_signs(const Eigen::Vector3d& n, double weight, std::vector<Plane>& planes) {
  for (const double second : {1, -1}) {
    for (const double third : {1, -1}) {
      planes.push_back({{n[0], second * n[1], third * n[2]}, weight});
    }
  }
}

/// The normals that have `lone` on one axis and `twice` on the others.
void add_orbit(double lone, double twice, std::array<int, 3> lone_axes, double weight, std::vector<Plane>& planes) {
  for (const int axis : lone_axes) {
    Eigen::Vector3d normal = Eigen::Vector3d::Constant(twice);
    normal[axis] = lone;
    add_four_signs(normal, weight, planes);
  }
}

std::vector<Plane> planes_of_degree_9() {
  constexpr double on_axis = 0.026521424409319;
  constexpr double between_axes = 0.019930147631199;
  constexpr double s = std::numbers::sqrt2 / 2;
  std::vector<Plane> planes{{{1, 0, 0}, on_axis},       {{0, 1, 0}, on_axis},       {{0, 0, 1}, on_axis},
                            {{s, s, 0}, between_axes},  {{s, -s, 0}, between_axes}, {{s, 0, s}, between_axes},
                            {{s, 0, -s}, between_axes}, {{0, s, s}, between_axes},  {{0, s, -s}, between_axes}};
  add_orbit(0.836095596749105, 0.387907304066808, {2, 1, 0}, 0.025071236748737, planes);
  return planes;
}

std::vector<Plane> planes_of_degree_11() {
  std::vector<Plane> planes;
  add_four_signs(Eigen::Vector3d::Constant(std::numbers::inv_sqrt3), 9.0 / 560, planes);
  add_orbit(0.935113126531030, 0.250562807085731, {0, 1, 2}, 0.020474472807756, planes);
  add_orbit(0.186156787897395, 0.694746590606865, {0, 1, 2}, 0.015835051001768, planes);
  return planes;
}

/// m lies across the axes x, y and z in turn. No normal of these rules but the first three is along its plane's axis.
Eigen::Vector3d first_direction(const Eigen::Vector3d& n, int index) {
  const int axis = index % 3;
  const Eigen::Vector3d across = (axis == 1 ? -1 : 1) * n.cross(Eigen::Vector3d::Unit(axis));
  return across.norm() > 0 ? across.normalized() : Eigen::Vector3d::Unit((axis + 1) % 3);
}

void set_product(const Eigen::Vector3d& a, const Eigen::Vector3d& b, int lane, Tensor& tensor) {
  for (int i = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j) {
      tensor[axes::between[i][j]].set(lane, 0.5 * (a[i] * b[j] + a[j] * b[i]));
    }
  }
}

std::vector<PlaneGroup> in_groups(const std::vector<Plane>& planes) {
  const auto count = static_cast<int>(planes.size());
  std::vector<PlaneGroup> groups((count + lane_count - 1) / lane_count);
  for (int place = 0; place < std::ssize(groups) * lane_count; ++place) {
    const int index = std::min(place, count - 1);
    const int lane = place % lane_count;
    const Eigen::Vector3d& n = planes[index].normal;
    const Eigen::Vector3d m = first_direction(n, index);
    PlaneGroup& group = groups[place / lane_count];
    set_product(n, n, lane, group.normal);
    set_product(m, n, lane, group.shear[0]);
    set_product(m.cross(n), n, lane, group.shear[1]);
    group.weight.set(lane, place < count ? planes[index].weight : 0);
  }
  return groups;
}

}  // namespace

std::span<const PlaneGroup> microplane_rule(int planes) {
  static const std::vector<PlaneGroup> of_21 = in_groups(planes_of_degree_9());
  static const std::vector<PlaneGroup> of_28 = in_groups(planes_of_degree_11());
  return planes == 21 ? of_21 : of_28;
}

}  // namespace mesofit::materials
