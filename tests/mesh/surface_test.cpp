#include "mesh/surface.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>

#include "core/random.hpp"

namespace mesofit::mesh {
namespace {

/// Two unit cubes, one behind the other, whose corners are moved by up to a tenth.
Mesh shaken_cubes(Random& random) {
  Mesh mesh{.regions = {{"", CellType::hexahedron8}}};
  for (int index = 0; index < 16; ++index) {
    const Point corner = reference_corner(CellType::hexahedron8, index % 8);
    Point& node = mesh.nodes.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      node[axis] = (corner[axis] > 0 ? 1 : 0) + (axis == 2 && index >= 8 ? 2 : 0) + random.uniform(-0.1, 0.1);
    }
    mesh.regions[0].nodes.push_back(index);
  }
  return mesh;
}

RC_GTEST_PROP(Surface, WhatIsSeenLiesOnTheLineOfSightAndOnTheNearestFace, (Seed seed)) {
  Random random(seed);
  const Mesh mesh = shaken_cubes(random);
  const std::array<double, 6> depths{3, 0, 1, 0, 1, 0};
  for (int side = 0; side < 6; ++side) {
    const auto face = static_cast<Face>(side);
    const std::array<Place, 2> places{Place{random.uniform(0.15, 0.85), random.uniform(0.15, 0.85)}, Place{-0.3, -0.3}};
    const std::vector<Interpolation> seen = seen_at(mesh, face, places, 1e-6);
    Point point{};
    for (const auto& [node, weight] : seen[0]) {
      for (int i = 0; i < 3; ++i) {
        point[i] += weight * mesh.nodes[node][axes_of(face)[i]];
      }
    }
    RC_ASSERT(std::hypot(point[0] - places[0][0], point[1] - places[0][1]) < 1e-8);
    RC_ASSERT(std::abs(point[2] - depths[side]) <= 0.1);
    RC_ASSERT(seen[1].empty());
  }
}

}  // namespace
}  // namespace mesofit::mesh
