#pragma once

#include <Eigen/Core>

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "mesh/mesh.hpp"

/// Cracks and aggregates in a plane mesh that ignores them: the extended finite element method (Unger 2009, chapter 2).
namespace mesofit::xfem {

using Vec = Eigen::Vector2d;

[[nodiscard]] inline Vec vec_of(const mesh::Point& point) {
  return {point[0], point[1]};
}

[[nodiscard]] inline mesh::Point point_of(const Vec& vec) {
  return {vec.x(), vec.y(), 0};
}

[[nodiscard]] inline double cross(const Vec& a, const Vec& b) {
  return a.x() * b.y() - a.y() * b.x();
}

/// Turned anticlockwise by a right angle.
[[nodiscard]] inline Vec left_of(const Vec& a) {
  return {-a.y(), a.x()};
}

[[nodiscard]] inline Vec turned(const Vec& a, double angle) {
  return std::cos(angle) * a + std::sin(angle) * left_of(a);
}

/// It may be a single point.
struct Segment {
  Vec from;
  Vec to;

  [[nodiscard]] Vec at(double share) const { return from + share * (to - from); }
  [[nodiscard]] double length() const { return (to - from).norm(); }
  [[nodiscard]] Vec direction() const { return (to - from).normalized(); }
  [[nodiscard]] double share_nearest(const Vec& point) const;
  [[nodiscard]] double distance_to(const Vec& point) const { return (at(share_nearest(point)) - point).norm(); }
  [[nodiscard]] double distance_to(const Segment& other) const;
  /// The share at which it meets another that is not parallel. Ends count, with an allowance for rounding.
  [[nodiscard]] std::optional<double> meets(const Segment& other) const;
};

/// Convex, with its corners anticlockwise.
using Polygon = std::vector<Vec>;

[[nodiscard]] double area_of(const Polygon& polygon);
/// The mean of its corners.
[[nodiscard]] Vec middle_of(const Polygon& polygon);
[[nodiscard]] double diameter_of(const Polygon& polygon);
/// The least distance from the lines of its edges, which is negative outside.
[[nodiscard]] double depth_in(const Polygon& polygon, const Vec& point);
[[nodiscard]] bool is_within(const Polygon& polygon, const Segment& segment, double distance);

/// The parts to the left and to the right of a line. One may be empty.
[[nodiscard]] std::array<Polygon, 2> split(const Polygon& polygon, const Vec& through, const Vec& along);

struct WeightedPoint {
  Vec at;
  double weight;
};

/// Gauss's rule of 3 x 3 or, if `is_fine`, 5 x 5 points in each quadrilateral of a fan. With an `apex` the fan has
/// triangles, which are collapsed into the corner nearest to it: that removes a singularity of 1 / r.
[[nodiscard]] std::vector<WeightedPoint> quadrature(Polygon polygon, bool is_fine,
                                                    const std::optional<Vec>& apex = std::nullopt);

}  // namespace mesofit::xfem
