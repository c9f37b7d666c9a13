#pragma once

#include <span>
#include <vector>

#include "mesh/contour.hpp"
#include "mesh/size_field.hpp"
#include "mesostructure/ellipse.hpp"

namespace mesofit::mesh {

/// Decides where the nodes go along aggregates and straight sides.
///
/// An edge is as long as the size field allows, turns by no more than 45 degrees, and in a bridge of mortar of width g
/// beside a surface of curvature k is about sqrt(g / k) long. A longer one would bulge through the element that
/// spans the bridge. Both functions throw SimulationFailure where an aggregate touches something.
class Spacing {
 public:
  /// Refers to its arguments. Aggregates may cross `window_sides`, but not `faces`.
  Spacing(const SizeField& field, std::span<const mesostructure::Ellipse> aggregates, std::span<const Side> faces,
          std::span<const Side> window_sides);

  /// The nodes on a straight side as shares of its length, 0 and 1 included.
  [[nodiscard]] std::vector<double> along_side(const Side& side) const;

  /// The nodes on an aggregate as values of point_at's parameter, `from` and `to` included.
  [[nodiscard]] std::vector<double> along_arc(int aggregate, double from, double to) const;

 private:
  /// The aggregates other than `excluded` that come close enough to `box` to matter.
  [[nodiscard]] std::vector<mesostructure::Ellipse> neighbours(const mesostructure::Rectangle& box, int excluded) const;

  const SizeField& field_;
  std::span<const mesostructure::Ellipse> aggregates_;
  std::span<const Side> faces_;
  std::span<const Side> window_sides_;
  std::vector<mesostructure::Rectangle> reaches_;
};

}  // namespace mesofit::mesh
