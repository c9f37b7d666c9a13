#pragma once

#include <array>
#include <vector>

namespace mesofit {

/// A plane specimen at the end of its test, undeformed, reduced to what a report draws. Lengths in mm, y upward.
struct Picture {
  enum class Phase { matrix, aggregate, outside };

  struct Triangle {
    std::array<int, 3> corners;
    Phase phase;
    /// From 0 (intact) to 1 (carries nothing).
    double damage;
  };

  /// A piece of an aggregate's surface.
  struct Interface {
    std::array<int, 2> ends;
    /// The share of its strength that is lost.
    double damage;
  };

  std::vector<std::array<double, 2>> points;
  std::vector<Triangle> triangles;
  std::vector<Interface> interfaces;
};

}  // namespace mesofit
