#include "fullfield/image.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mesofit::fullfield {

Image reduced(const Image& image, int factor) {
  Image result(image.width / factor, image.height / factor);
  const float share = 1.0F / static_cast<float>(factor * factor);
  for (int y = 0; y < factor * result.height; ++y) {
    const float* from = image.row(y);
    float* to = result.row(y / factor);
    for (int offset = 0; offset < factor; ++offset) {
      for (int x = 0; x < result.width; ++x) {
        to[x] += share * from[factor * x + offset];
      }
    }
  }
  return result;
}

Image blurred(Image image, double sigma) {
  if (sigma <= 0) {
    return image;
  }
  const auto reach = static_cast<int>(std::ceil(3 * sigma));
  std::vector<float> weights(2 * reach + 1);
  for (int offset = -reach; offset <= reach; ++offset) {
    weights[reach + offset] = static_cast<float>(std::exp(-0.5 * offset * offset / (sigma * sigma)));
  }
  const float sum = std::reduce(weights.begin(), weights.end());
  const auto add = [&](int tap, const float* from, float* to) {
    std::transform(from, from + image.width, to, to, [w = weights[tap] / sum](float a, float b) { return b + w * a; });
  };

  Image result(image.width, image.height);
  std::vector<float> line(image.width + 2 * reach);
  for (int y = 0; y < image.height; ++y) {
    std::ranges::fill(line, 0);
    for (int tap = 0; tap <= 2 * reach; ++tap) {
      add(tap, image.row(mirrored(y + tap - reach, image.height)), &line[reach]);
    }
    for (int beyond = 1; beyond <= reach; ++beyond) {
      for (const int x : {-beyond, image.width - 1 + beyond}) {
        line[reach + x] = line[reach + mirrored(x, image.width)];
      }
    }
    for (int tap = 0; tap <= 2 * reach; ++tap) {
      add(tap, &line[tap], result.row(y));
    }
  }
  return result;
}

int mirrored(int place, int size) {
  const int period = std::max(1, 2 * (size - 1));
  const int folded = std::abs(place) % period;
  return folded < size ? folded : period - folded;
}

}  // namespace mesofit::fullfield
