#pragma once

#include <cstddef>
#include <vector>

/// From photographs to displacements, and from those to what a model is compared with.
namespace mesofit::fullfield {

/// Grey levels from 0 to 1, row by row from the top. The centre of the first pixel is at (0, 0).
struct Image {
  int width = 0;
  int height = 0;
  std::vector<float> pixels;

  Image() = default;
  Image(int columns, int rows) : width(columns), height(rows), pixels(static_cast<std::size_t>(columns) * rows) {}

  [[nodiscard]] float* row(int y) { return pixels.data() + static_cast<std::ptrdiff_t>(y) * width; }
  [[nodiscard]] const float* row(int y) const { return pixels.data() + static_cast<std::ptrdiff_t>(y) * width; }
};

/// Each pixel is the mean of a square of `factor` pixels a side. What fills no square is left out.
[[nodiscard]] Image reduced(const Image& image, int factor);

/// By a Gaussian with this standard deviation in pixels.
[[nodiscard]] Image blurred(Image image, double sigma);

/// The place within `size` pixels that `place` is a mirror image of.
[[nodiscard]] int mirrored(int place, int size);

}  // namespace mesofit::fullfield
