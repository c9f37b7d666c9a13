#pragma once

#include "fullfield/image.hpp"
#include "fullfield/warp.hpp"

namespace mesofit::fullfield {

/// An image between its pixels: the cubic spline of least interpolation error, or O-MOMS (Blu, Thevenaz and Unser
/// 2001). It has the four taps of the B-spline, and leaves a smaller bias in a displacement.
class Spline {
 public:
  explicit Spline(const Image& image, int threads = 1);

  /// The image where `warp` takes the square of pixels that lie up to `reach` from (x, y). False if the square leaves
  /// the image.
  ///
  /// The values are stored in strips of `pixel_lanes` columns, each strip from the top down. The last is filled up
  /// with the columns that follow.
  [[nodiscard]] bool sample(int x, int y, int reach, const Warp& warp, float* values) const;

 private:
  int width_;
  int height_;
  /// With a margin all around.
  Image coefficients_;
};

}  // namespace mesofit::fullfield
