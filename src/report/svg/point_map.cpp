#include "report/svg/point_map.hpp"

#include <algorithm>
#include <charconv>

#include "report/svg/picture_address.hpp"

namespace mesofit::report {
namespace {

using Rgb = std::array<float, 3>;

Rgb rgb_of(std::string_view colour) {
  int value = 0;
  std::from_chars(colour.begin() + 1, colour.end(), value, 16);
  return {static_cast<float>(value >> 16), static_cast<float>(value >> 8 & 255), static_cast<float>(value & 255)};
}

/// Each pixel's class of colour, or -1.
struct ClassRaster {
  int width;
  int height;
  std::vector<int> classes = std::vector<int>(static_cast<std::size_t>(width) * height, -1);

  void fill(Point centre, double side, int index) {
    const auto edge = [](double place, int size) {
      return static_cast<int>(std::clamp<double>(std::round(place), 0, size));
    };
    for (int y = edge(centre.y - side / 2, height); y < edge(centre.y + side / 2, height); ++y) {
      std::fill(&classes[y * width] + edge(centre.x - side / 2, width),
                &classes[y * width] + edge(centre.x + side / 2, width), index);
    }
  }

  /// A photograph shines through the colours, and makes it a JPEG.
  [[nodiscard]] std::string address(Palette palette, const Photograph* photograph) const {
    const float cover = photograph == nullptr ? 1 : 0.75F;
    std::vector<Rgb> colours(palette.size());
    std::ranges::transform(palette, colours.begin(), rgb_of);
    Picture picture{width, height};
    for (int pixel = 0; const int index : classes) {
      const float below = photograph == nullptr
                              ? 255
                              : 255 * photograph->grey[pixel / width * photograph->height / height * photograph->width +
                                                       pixel % width * photograph->width / width];
      const float share = index < 0 ? 0 : cover;
      for (const float sample : colours[std::max(index, 0)]) {
        picture.samples.push_back(
            static_cast<unsigned char>(std::clamp<float>(std::lerp(below, sample, share), 0, 255)));
      }
      ++pixel;
    }
    return photograph == nullptr ? png_address(picture) : jpeg_address(std::move(picture));
  }
};

}  // namespace

Panel PointMap::panel(std::span<const double> values, const Axis& axis, Palette palette) const {
  constexpr double margin = 4;
  constexpr double fineness = 2;
  Range x;
  Range y;
  if (photograph != nullptr) {
    x = {-0.5, photograph->width * photograph->scale - 0.5};
    y = {-0.5, photograph->height * photograph->scale - 0.5};
  }
  for (const auto [across, up] : places) {
    x.include(across - spacing / 2).include(across + spacing / 2);
    y.include(up - spacing / 2).include(up + spacing / 2);
  }
  const double tallest = 1.3 * width;
  const double zoom = fineness * std::min((width - 2 * margin) / (x.high - x.low), tallest / (y.high - y.low));
  ClassRaster raster{std::max(1, static_cast<int>(zoom * (x.high - x.low))),
                     std::max(1, static_cast<int>(zoom * (y.high - y.low)))};
  const auto classes = static_cast<double>(palette.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!std::isnan(values[i])) {
      const double share = (values[i] - axis.range.low) / (axis.range.high - axis.range.low);
      raster.fill({zoom * (places[i][0] - x.low),
                   zoom * (photograph != nullptr ? places[i][1] - y.low : y.high - places[i][1])},
                  1.001 * zoom * spacing, static_cast<int>(std::clamp(share * classes, 0.0, classes - 1)));
    }
  }

  const Point size{raster.width / fineness, raster.height / fineness};
  Svg svg(width, margin + size.y + 8 + colour_scale_height);
  svg.picture({(width - size.x) / 2, margin}, size, raster.address(palette, photograph));
  draw_colour_scale(svg, margin + size.y + 8, axis, palette);
  LabelledRows numbers({"series", "x", "y", heading_with_unit(axis.name, axis.unit)});
  for (std::size_t i = 0; i < places.size(); ++i) {
    numbers.add("map", {places[i][0], places[i][1], values[i]});
  }
  return svg.panel("A map of " + axis.name, numbers);
}

Range usual_range(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) {
    return {0, 1};
  }
  std::ranges::sort(values);
  const std::size_t strays = values.size() / 200;
  const Range range{values[strays], values[values.size() - 1 - strays]};
  const double least = std::max(1e-4 * std::abs(range.low), 1e-12);
  return range.high - range.low > least ? range : Range{range.low - least, range.high + least};
}

Range about_zero(const Range& range) {
  const double furthest = std::max(-range.low, range.high);
  return {-furthest, furthest};
}

}  // namespace mesofit::report
