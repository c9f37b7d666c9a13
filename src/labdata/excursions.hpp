#pragma once

#include <span>
#include <vector>

#include "core/curve.hpp"

namespace mesofit::labdata {

/// A stretch of a curve in which x lies behind the furthest that it has been.
struct Excursion {
  enum class Kind {
    /// No deeper than the noise of x.
    jitter,
    /// The load comes back as x does.
    loop,
    /// x comes back while the load stays down.
    snap_back,
    /// x never turns again.
    return_stroke
  };

  /// The row from which it goes back, and the first that is beyond that again, or the curve's size.
  std::size_t begin = 0;
  std::size_t end = 0;
  Kind kind{};
};

/// Of a curve whose x rises on the whole.
[[nodiscard]] std::vector<Excursion> find_excursions(const Curve& curve);

/// The nearest values that never fall, by pooling adjacent violators. Each pool's mean stands at its middle row, and
/// the rows between are interpolated, so that no two coincide.
void make_rising(std::span<double> values);

}  // namespace mesofit::labdata
