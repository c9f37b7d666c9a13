#pragma once

#include <array>

namespace mesofit::fullfield {

/// How the pixels around a point move. Each component is a polynomial of their offset (x, y) from it, with the
/// coefficients of 1, x, y, x^2, xy and y^2.
struct Warp {
  using Polynomial = std::array<float, 6>;

  Polynomial u{};
  Polynomial v{};

  /// The same motion, told from the point at this offset.
  [[nodiscard]] Warp seen_from(float x, float y) const {
    const auto shifted = [x, y](const Polynomial& c) {
      return Polynomial{c[0] + x * (c[1] + c[3] * x + c[4] * y) + y * (c[2] + c[5] * y),
                        c[1] + 2 * c[3] * x + c[4] * y,
                        c[2] + c[4] * x + 2 * c[5] * y,
                        c[3],
                        c[4],
                        c[5]};
    };
    return {shifted(u), shifted(v)};
  }
};

}  // namespace mesofit::fullfield
