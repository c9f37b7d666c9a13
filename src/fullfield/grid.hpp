#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace mesofit::fullfield {

/// The centres of the subsets in the reference image, numbered row by row from the top.
struct Grid {
  int left = 0;
  int top = 0;
  int step = 1;
  int columns = 0;
  int rows = 0;

  [[nodiscard]] int size() const { return columns * rows; }
  [[nodiscard]] int x(int point) const { return left + step * (point % columns); }
  [[nodiscard]] int y(int point) const { return top + step * (point / columns); }
};

/// To a point's neighbours, in columns and rows. The way back from number i is i ^ 1.
inline constexpr std::array<std::array<int, 2>, 4> grid_ways{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

/// What one image shows at the points of a grid, in pixels with y downward. An invalid point has NaN in all of it.
struct GridField {
  std::vector<float> u;
  std::vector<float> v;
  std::vector<float> correlation;
  std::vector<float> sigma;
  /// Bit i is set if the point and its neighbour along grid_ways[i] are valid, and no crack is open between them.
  std::vector<std::uint8_t> links;
};

}  // namespace mesofit::fullfield
