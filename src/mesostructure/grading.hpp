#pragma once

#include <vector>

namespace mesofit::mesostructure {

/// The aggregates between two sieves. An ellipsoid passes a sieve with its middle diameter, and within a class the
/// mass is uniform in the logarithm of that diameter (Unger 2009).
struct SizeClass {
  double min = 0;
  double max = 0;
  /// Their share of the concrete's volume.
  double volume_fraction = 0;

  bool operator==(const SizeClass&) const = default;
};

/// Size classes in any order.
using Grading = std::vector<SizeClass>;

/// The share (d / max)^exponent of all aggregate passes a sieve of aperture d (Fuller and Thompson 1907).
struct FullerCurve {
  /// Finer grains count as mortar.
  double min = 0;
  double max = 0;
  /// The share of the concrete's volume that all aggregate takes, the grains below `min` included.
  double volume_fraction = 0;
  double exponent = 0.5;
};

/// Narrow classes that follow the curve from `min` to `max`, where 0 < min < max. Together they hold
/// volume_fraction (1 - (min / max)^exponent).
[[nodiscard]] Grading fuller_grading(const FullerCurve& curve);

[[nodiscard]] double total_fraction(const Grading& grading);

/// All that describes a concrete's aggregates.
struct Mix {
  Grading grading;
  /// The largest ratio m of an ellipsoid's longest axis to its shortest; 1 gives spheres.
  double flatness = 1;
  /// The mortar that coats each aggregate, as a share of its middle radius. A thinner film lets more aggregate in,
  /// and leaves narrower bridges of mortar, which need smaller elements.
  double film = 0.1;

  bool operator==(const Mix&) const = default;
};

}  // namespace mesofit::mesostructure
