#pragma once

#include "mesh/inp_cards.hpp"
#include "mesh/mesh.hpp"

namespace mesofit::mesh {

/// A rigid motion, from the coordinates in which nodes are written to those of the model.
struct RigidPlacement {
  Point origin{};
  std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  [[nodiscard]] Point operator()(const Point& local) const;
};

/// Of a card `*Instance`: a translation, and after it a right-handed rotation about the line through two points. Both
/// throw InputError.
[[nodiscard]] RigidPlacement placement_of_instance(const InpCard& card);

/// Of a card `*System`: the origin, perhaps a point on the x axis, and perhaps one in the plane of x and y.
[[nodiscard]] RigidPlacement placement_of_system(const InpCard& card);

}  // namespace mesofit::mesh
