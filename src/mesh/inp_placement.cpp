#include "mesh/inp_placement.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

/// Those that the line leaves out are zero.
template <std::size_t count>
std::array<double, count> reals_of(const InpLine& line) {
  const std::vector<std::string_view> fields = line.fields();
  if (fields.size() > count) {
    line.refuse(fmt::format("this line has {} numbers, and {} belong here", fields.size(), count), "correct it");
  }
  std::array<double, count> values{};
  std::ranges::transform(fields, values.begin(), [&](std::string_view field) { return line.real(field); });
  return values;
}

Point unit_vector(const Point& vector, const InpLine& line) {
  if (!(length(vector) > 0)) {
    line.refuse("these points give no direction", "give points that lie apart");
  }
  return scaled(1 / length(vector), vector);
}

Point plus_multiple(const Point& point, double factor, const Point& vector) {
  return difference(point, scaled(-factor, vector));
}

/// Rodrigues' formula: v cos a + (k x v) sin a + k (k . v) (1 - cos a).
Point rotated_about(const Point& axis, double angle, const Point& vector) {
  const Point in_plane = plus_multiple(scaled(std::cos(angle), vector), std::sin(angle), cross(axis, vector));
  return plus_multiple(in_plane, dot(axis, vector) * (1 - std::cos(angle)), axis);
}

}  // namespace

Point RigidPlacement::operator()(const Point& local) const {
  Point global = origin;
  for (int axis = 0; axis < 3; ++axis) {
    global = plus_multiple(global, local[axis], axes[axis]);
  }
  return global;
}

RigidPlacement placement_of_instance(const InpCard& card) {
  RigidPlacement placement;
  if (card.data.size() > 2) {
    card.data[2].refuse("an instance has a line for its translation, one for its rotation, and no more",
                        "delete this one");
  }
  if (!card.data.empty()) {
    placement.origin = reals_of<3>(card.data[0]);
  }
  if (card.data.size() < 2) {
    return placement;
  }
  const auto [ax, ay, az, bx, by, bz, degrees] = reals_of<7>(card.data[1]);
  if (degrees != 0) {
    const Point pivot{ax, ay, az};
    const Point axis = unit_vector(difference({bx, by, bz}, pivot), card.data[1]);
    const double angle = degrees * std::numbers::pi / 180;
    placement.origin = plus_multiple(pivot, 1, rotated_about(axis, angle, difference(placement.origin, pivot)));
    for (Point& own : placement.axes) {
      own = rotated_about(axis, angle, own);
    }
  }
  return placement;
}

RigidPlacement placement_of_system(const InpCard& card) {
  RigidPlacement placement;
  if (card.data.empty()) {
    return placement;
  }
  const InpLine& first = card.data[0];
  const auto [ax, ay, az, bx, by, bz] = reals_of<6>(first);
  placement.origin = {ax, ay, az};
  if (first.fields().size() <= 3) {
    return placement;
  }
  auto& [x, y, z] = placement.axes;
  x = difference({bx, by, bz}, placement.origin);
  if (card.data.size() > 1) {
    z = unit_vector(cross(x, difference(reals_of<3>(card.data[1]), placement.origin)), card.data[1]);
  }
  y = unit_vector(cross(z, x), first);
  x = cross(y, z);
  return placement;
}

}  // namespace mesofit::mesh
