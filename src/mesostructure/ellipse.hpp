#pragma once

namespace mesofit::mesostructure {

/// An aggregate in a plane specimen: a slice through an ellipsoid, or a given circle.
struct Ellipse {
  double x = 0;
  double y = 0;
  /// Semi-axes, `major >= minor`.
  double major = 0;
  double minor = 0;
  /// From the x axis to the major axis, in radians.
  double angle = 0;

  bool operator==(const Ellipse&) const = default;
};

}  // namespace mesofit::mesostructure
