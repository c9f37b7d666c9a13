#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/curve.hpp"

namespace mesofit {

/// Compares curves along their length, where y is no function of x (Unger 2009, 7.4.3).
///
/// Both axes are scaled by the extent of the measured curves. Points are matched by their share of the length. Of the
/// way from a measured point to its match only the part across the measured curve counts, since a slip along it is no
/// error.
class Track {
 public:
  /// The mean of the curves, at `count` points after its start. Each must have some extent in x and in y.
  Track(std::span<const Curve> measured, int count);

  [[nodiscard]] const Curve& points() const { return points_; }

  /// Each point's y, plus the distance by which the curve passes to its left, in units of y. Nothing if the curve ends
  /// well before the track does.
  [[nodiscard]] std::optional<std::vector<double>> values_of(const Curve& curve, bool is_noisy = false) const;

 private:
  using Point = std::array<double, 2>;

  [[nodiscard]] Curve scaled(const Curve& curve) const;

  Point extent_{};
  Curve points_;
  /// Scaled, with the start.
  std::vector<Point> places_;
  std::vector<Point> tangents_;
  bool passes_peak_ = false;
};

}  // namespace mesofit
