#include "fullfield/spline.hpp"

#include <algorithm>
#include <cmath>

#include "core/lanes.hpp"
#include "fullfield/parallel.hpp"
#include "fullfield/pixels.hpp"

namespace mesofit::fullfield {
namespace {

/// Mirrored pixels. The filter forgets its start within them, and the columns that fill up a strip may lie there.
constexpr int spline_margin = 24;

/// The share of its second derivative that is added to the B-spline. At the pixels the sum is (4, 13, 4) / 21, and
/// this pole inverts that.
constexpr float moms = 1.0F / 42;
constexpr float pole = -0.34413115425505F;
constexpr float gain = (1 - pole) * (1 - pole);

/// Along `length` places that are `stride` apart, for `count` lines that are `spacing` apart.
void invert_kernel(float* first, int length, std::ptrdiff_t stride, int count, std::ptrdiff_t spacing) {
  for (const int direction : {1, -1}) {
    float* now = direction > 0 ? first : first + (length - 1) * stride;
    const float factor = direction > 0 ? gain : 1;
    for (int place = 1; place < length; ++place) {
      const float* before = now;
      now += direction * stride;
      for (int line = 0; line < count; ++line) {
        now[line * spacing] = factor * now[line * spacing] + pole * before[line * spacing];
      }
    }
  }
}

/// Of the coefficients from one before the place to two after it, where `t` is its distance from the second.
[[gnu::always_inline]] inline std::array<Pixels, 4> cubic_weights(const Pixels& t) {
  const Pixels s = 1 - t;
  const Pixels first = s * (s * s * (1.0F / 6) + moms);
  const Pixels last = t * (t * t * (1.0F / 6) + moms);
  return {first, s + last - 2 * first, t + first - 2 * last, last};
}

/// The same where `t` may be up to 2.
[[gnu::always_inline]] inline std::array<Pixels, 5> wide_weights(const Pixels& t) {
  const Pixels late = __builtin_convertvector(__builtin_convertvector(t, WholePixels), Pixels);
  const std::array<Pixels, 4> w = cubic_weights(t - late);
  return {w[0] - late * w[0], w[1] + late * (w[0] - w[1]), w[2] + late * (w[1] - w[2]), w[3] + late * (w[2] - w[3]),
          late * w[3]};
}

/// Each lane has its coefficients one column to the right of the last lane's.
template <std::size_t Taps>
[[gnu::always_inline]] inline Pixels convolved(const float* corner, std::ptrdiff_t stride,
                                               const std::array<Pixels, Taps>& across,
                                               const std::array<Pixels, Taps>& down) {
  Pixels sum{};
#pragma GCC unroll 5
  for (std::size_t row = 0; row < Taps; ++row) {
    Pixels line = across[0] * load_pixels(corner + row * stride);
#pragma GCC unroll 5
    for (std::size_t column = 1; column < Taps; ++column) {
      line += across[column] * load_pixels(corner + row * stride + column);
    }
    sum += down[row] * line;
  }
  return sum;
}

/// Lanes at any places, which are measured from `origin` and lie less than `bias` before it.
[[gnu::always_inline]] inline Pixels one_by_one(const float* origin, std::ptrdiff_t stride, const Pixels& x,
                                                const Pixels& y, int bias) {
  const Pixels shift = all_pixels(static_cast<float>(bias));
  const WholePixels column = __builtin_convertvector(x + shift, WholePixels);
  const WholePixels row = __builtin_convertvector(y + shift, WholePixels);
  const std::array<Pixels, 4> across = cubic_weights(x + shift - __builtin_convertvector(column, Pixels));
  const std::array<Pixels, 4> down = cubic_weights(y + shift - __builtin_convertvector(row, Pixels));
  Pixels result{};
  for (int lane = 0; lane < pixel_lanes; ++lane) {
    const float* line = origin + (row[lane] - bias - 1) * stride + column[lane] - bias - 1;
    float sum = 0;
    for (int tap = 0; tap < 4; ++tap, line += stride) {
      sum += down[tap][lane] * ((across[0][lane] * line[0] + across[1][lane] * line[1]) +
                                (across[2][lane] * line[2] + across[3][lane] * line[3]));
    }
    result[lane] = sum;
  }
  return result;
}

/// Under a small strain and rotation the lanes of a row stay nearly a pixel apart. They then share one pattern of
/// loads, and nothing has to be gathered. No displacement is as large as `bias`.
MESOFIT_VECTOR_KERNEL void sample_square(const float* origin, std::ptrdiff_t stride, int reach, const Warp& warp,
                                         int bias, float* values) {
  const auto [u, v] = warp;
  // How far the middle of a row of lanes may bulge beyond its ends, and rounding.
  const float slack = 13 * std::max(std::abs(u[3]), std::abs(v[3])) + 1e-4F;
  const auto floor_of = [bias](float value) { return static_cast<int>(value + static_cast<float>(bias)) - bias; };
  for (int left = -reach; left <= reach; left += pixel_lanes) {
    const Pixels x = lane_numbers + all_pixels(static_cast<float>(left));
    const Pixels u0 = all_pixels(u[0]) + x * (all_pixels(u[1]) + x * all_pixels(u[3]));
    const Pixels v0 = all_pixels(v[0]) + x * (all_pixels(v[1]) + x * all_pixels(v[3]));
    const Pixels u1 = all_pixels(u[2]) + x * all_pixels(u[4]);
    const Pixels v1 = all_pixels(v[2]) + x * all_pixels(v[4]);
    for (int row = -reach; row <= reach; ++row, values += pixel_lanes) {
      const Pixels y = all_pixels(static_cast<float>(row));
      const Pixels across = u0 + y * (u1 + y * all_pixels(u[5]));
      const Pixels down = v0 + y * (v1 + y * all_pixels(v[5]));
      const int least_u = floor_of(std::min(across[0], across[7]) - slack);
      const int least_v = floor_of(std::min(down[0], down[7]) - slack);
      const float furthest = slack + std::max(std::max(across[0], across[7]) - static_cast<float>(least_u),
                                              std::max(down[0], down[7]) - static_cast<float>(least_v));
      const float* corner = origin + (row + least_v - 1) * stride + left + least_u - 1;
      const Pixels s = across - all_pixels(static_cast<float>(least_u));
      const Pixels t = down - all_pixels(static_cast<float>(least_v));
      if (furthest < 1) {
        store_pixels(convolved(corner, stride, cubic_weights(s), cubic_weights(t)), values);
      } else if (furthest < 2) {
        store_pixels(convolved(corner, stride, wide_weights(s), wide_weights(t)), values);
      } else {
        store_pixels(one_by_one(origin + row * stride + left, stride, lane_numbers + across, down, bias), values);
      }
    }
  }
}

}  // namespace

Spline::Spline(const Image& image, int threads)
    : width_(image.width),
      height_(image.height),
      coefficients_(width_ + 2 * spline_margin, height_ + 2 * spline_margin) {
  constexpr int rows_at_once = 8;
  constexpr int columns_at_once = 512;
  Image& padded = coefficients_;
  for_each_index((padded.height + rows_at_once - 1) / rows_at_once, threads, [&](int band) {
    const int top = band * rows_at_once;
    const int rows = std::min(rows_at_once, padded.height - top);
    for (int y = top; y < top + rows; ++y) {
      const float* from = image.row(mirrored(y - spline_margin, height_));
      float* to = padded.row(y) + spline_margin;
      std::copy_n(from, width_, to);
      for (int beyond = 1; beyond <= spline_margin; ++beyond) {
        to[-beyond] = from[mirrored(-beyond, width_)];
        to[width_ - 1 + beyond] = from[mirrored(width_ - 1 + beyond, width_)];
      }
    }
    invert_kernel(padded.row(top), padded.width, 1, rows, padded.width);
  });
  for_each_index((padded.width + columns_at_once - 1) / columns_at_once, threads, [&](int strip) {
    const int left = strip * columns_at_once;
    invert_kernel(padded.row(0) + left, padded.height, padded.width, std::min(columns_at_once, padded.width - left), 1);
  });
}

bool Spline::sample(int x, int y, int reach, const Warp& warp, float* values) const {
  // The box that holds a square of this reach after the motion: its middle, and the half of its side.
  const auto half_side = [](const Warp::Polynomial& c, int along, double r) {
    return r * (std::abs(1 + c[along]) + std::abs(c[3 - along])) +
           r * r * (std::abs(c[3]) + std::abs(c[4]) + std::abs(c[5]));
  };
  const auto fits = [&](double r, double beyond) {
    return std::abs(x + warp.u[0] - 0.5 * (width_ - 1)) + half_side(warp.u, 1, r) <= 0.5 * (width_ - 1) + beyond &&
           std::abs(y + warp.v[0] - 0.5 * (height_ - 1)) + half_side(warp.v, 2, r) <= 0.5 * (height_ - 1) + beyond;
  };
  const int filled = reach + pixel_lanes - 1;
  if (!fits(reach, 0) || !fits(filled, spline_margin - 4)) {
    return false;
  }
  // Whole pixels go into the address, so that single precision resolves the rest.
  Warp rest = warp;
  rest.u[0] -= std::floor(warp.u[0]);
  rest.v[0] -= std::floor(warp.v[0]);
  const float* origin = coefficients_.row(spline_margin + y + static_cast<int>(std::floor(warp.v[0]))) + spline_margin +
                        x + static_cast<int>(std::floor(warp.u[0]));
  const auto bias = static_cast<int>(filled + 2 + std::max(half_side(warp.u, 1, filled), half_side(warp.v, 2, filled)));
  sample_square(origin, coefficients_.width, reach, rest, bias, values);
  return true;
}

}  // namespace mesofit::fullfield
