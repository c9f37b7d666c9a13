#pragma once

#include <cstring>

/// Neighbours in a row of an image, with the arithmetic of one number. Only for use inside a MESOFIT_VECTOR_KERNEL.
namespace mesofit::fullfield {

inline constexpr int pixel_lanes = 8;

using Pixels [[gnu::vector_size(4 * pixel_lanes)]] = float;
using WholePixels [[gnu::vector_size(4 * pixel_lanes)]] = int;

inline constexpr Pixels lane_numbers{0, 1, 2, 3, 4, 5, 6, 7};

[[gnu::always_inline]] inline Pixels load_pixels(const float* first) {
  Pixels values;
  std::memcpy(&values, first, sizeof values);
  return values;
}

[[gnu::always_inline]] inline void store_pixels(const Pixels& values, float* first) {
  std::memcpy(first, &values, sizeof values);
}

/// As the constructor of Lanes.
[[gnu::always_inline]] inline Pixels all_pixels(float value) {
#if __has_builtin(__builtin_assoc_barrier)
  return __builtin_assoc_barrier(Pixels{value, value, value, value, value, value, value, value});
#else
  return Pixels{value, value, value, value, value, value, value, value};
#endif
}

[[gnu::always_inline]] inline float sum_of(const Pixels& a) {
  return ((a[0] + a[4]) + (a[1] + a[5])) + ((a[2] + a[6]) + (a[3] + a[7]));
}

}  // namespace mesofit::fullfield
