#include "fullfield/first_guess.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/lanes.hpp"
#include "fullfield/pixels.hpp"

namespace mesofit::fullfield {
namespace {

constexpr int pattern_reach = 10;
constexpr int pattern_size = 2 * pattern_reach + 1;
/// How many shifts are tried along each axis, at first and in a correction.
constexpr int wide_search = 4 * pixel_lanes;
constexpr int narrow_search = pixel_lanes;
constexpr int window_size = pattern_size + wide_search;

using Pattern = std::array<float, pattern_size * pattern_size>;
using Window = std::array<float, window_size * window_size>;

struct Shift {
  int x = 0;
  int y = 0;
  float correlation = 0;
};

float pixel_near(const Image& image, long x, long y) {
  return image.row(static_cast<int>(std::clamp<long>(y, 0, image.height - 1)))[std::clamp<long>(x, 0, image.width - 1)];
}

/// The pattern has a mean of zero and a norm of one. The shift counts from the window's corner.
MESOFIT_VECTOR_KERNEL void find_best_shift(const Pattern& pattern, const Window& window, int shifts, Shift& best) {
  for (int y = 0; y < shifts; ++y) {
    for (int x = 0; x < shifts; x += pixel_lanes) {
      Pixels products{};
      Pixels sum{};
      Pixels squares{};
      for (int row = 0; row < pattern_size; ++row) {
        for (int column = 0; column < pattern_size; ++column) {
          const Pixels grey = load_pixels(&window[(y + row) * window_size + x + column]);
          products += grey * all_pixels(pattern[row * pattern_size + column]);
          sum += grey;
          squares += grey * grey;
        }
      }
      for (int lane = 0; lane < pixel_lanes; ++lane) {
        const float contrast = squares[lane] - sum[lane] * sum[lane] / (pattern_size * pattern_size);
        if (contrast > 1e-4F * squares[lane] && products[lane] > best.correlation * std::sqrt(contrast)) {
          best = {x + lane, y, products[lane] / std::sqrt(contrast)};
        }
      }
    }
  }
}

/// Near an edge it is the motion of the nearest pattern that lies within the image.
Shift search_level(const Image& reference, const Image& deformed, int x, int y, double angle, const Shift& guess,
                   int shifts) {
  x = std::max(pattern_reach, std::min(x, reference.width - 1 - pattern_reach));
  y = std::max(pattern_reach, std::min(y, reference.height - 1 - pattern_reach));
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  Pattern pattern;
  for (int i = 0; i < std::ssize(pattern); ++i) {
    const int across = i % pattern_size - pattern_reach;
    const int down = i / pattern_size - pattern_reach;
    pattern[i] = pixel_near(reference, x + std::lrint(cosine * across + sine * down),
                            y + std::lrint(cosine * down - sine * across));
  }
  const float mean = std::reduce(pattern.begin(), pattern.end()) / static_cast<float>(pattern.size());
  std::ranges::for_each(pattern, [mean](float& grey) { grey -= mean; });
  const float norm = std::sqrt(std::inner_product(pattern.begin(), pattern.end(), pattern.begin(), 0.0F));
  if (norm == 0) {
    return {};
  }
  std::ranges::for_each(pattern, [norm](float& grey) { grey /= norm; });

  const int left = guess.x - shifts / 2;
  const int top = guess.y - shifts / 2;
  const float typical = pixel_near(deformed, x + guess.x, y + guess.y);
  Window window;
  for (int row = 0; row < pattern_size + shifts; ++row) {
    for (int column = 0; column < pattern_size + shifts; ++column) {
      window[row * window_size + column] =
          pixel_near(deformed, x + left - pattern_reach + column, y + top - pattern_reach + row) - typical;
    }
  }
  Shift best;
  find_best_shift(pattern, window, shifts, best);
  return {left + best.x, top + best.y, best.correlation};
}

/// Corrects the shift that was found at `level` on each finer one.
std::optional<Warp> refined_motion(const Pyramid& reference, const Pyramid& deformed, int x, int y, int level,
                                   double angle, Shift shift) {
  constexpr float least_on_the_way = 0.3F;
  constexpr float least_at_last = 0.5F;
  for (int now = level - 1; now >= 0 && shift.correlation >= least_on_the_way; --now) {
    shift = search_level(reference[now], deformed[now], x >> now, y >> now, angle, {2 * shift.x, 2 * shift.y},
                         narrow_search);
  }
  if (shift.correlation < least_at_last) {
    return std::nullopt;
  }
  const auto cosine = static_cast<float>(std::cos(angle));
  const auto sine = static_cast<float>(std::sin(angle));
  return Warp{{static_cast<float>(shift.x), cosine - 1, -sine}, {static_cast<float>(shift.y), sine, cosine - 1}};
}

}  // namespace

Pyramid pyramid_of(Image image) {
  Pyramid levels;
  levels.push_back(std::move(image));
  while (std::min(levels.back().width, levels.back().height) / 2 >= wide_search) {
    levels.push_back(reduced(levels.back(), 2));
  }
  return levels;
}

std::optional<Warp> guess_motion(const Pyramid& reference, const Pyramid& deformed, int x, int y, int level,
                                 double angle) {
  const Shift shift = search_level(reference[level], deformed[level], x >> level, y >> level, angle, {}, wide_search);
  return refined_motion(reference, deformed, x, y, level, angle, shift);
}

std::optional<Warp> guess_far_motion(const Pyramid& reference, const Pyramid& deformed, int x, int y, int level) {
  const Image& image = deformed[level];
  Shift best;
  for (int row = wide_search / 2; row - wide_search / 2 < image.height; row += wide_search) {
    for (int column = wide_search / 2; column - wide_search / 2 < image.width; column += wide_search) {
      const Shift shift = search_level(reference[level], image, x >> level, y >> level, 0,
                                       {column - (x >> level), row - (y >> level)}, wide_search);
      best = shift.correlation > best.correlation ? shift : best;
    }
  }
  return refined_motion(reference, deformed, x, y, level, 0, best);
}

}  // namespace mesofit::fullfield
