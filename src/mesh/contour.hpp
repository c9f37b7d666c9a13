#pragma once

#include <map>
#include <string>
#include <vector>

#include "mesh/mesh.hpp"
#include "mesh/specimen.hpp"

namespace mesofit::mesh {

/// A straight line that the mesh must follow.
struct Side {
  Point from;
  Point to;
  /// The boundary that it is part of, if any.
  std::string boundary;
};

/// A specimen's faces, counter-clockwise, broken wherever a node must be: at corners, pads, landmarks and the window.
struct Contour {
  std::vector<Side> sides;
  std::map<std::string, Point> landmarks;
};

[[nodiscard]] Contour contour_of(const Specimen& specimen);

}  // namespace mesofit::mesh
