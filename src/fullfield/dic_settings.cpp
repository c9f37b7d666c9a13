#include "fullfield/dic_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "fullfield/image_file.hpp"

namespace mesofit::fullfield {
namespace {

/// One value as the user wrote it.
struct Setting {
  std::string_view text;
  const Location& where;

  [[noreturn]] void refuse(std::string_view remedy) const {
    throw InputError(where, fmt::format("\"{}\" cannot be used", text), remedy);
  }

  [[nodiscard]] double number(double least, double most) const {
    const double value = as_number<double>(trimmed(text)).value_or(NAN);
    if (!(value >= least && value <= most)) {
      refuse(fmt::format("give a number from {:g} to {:g}", least, most));
    }
    return value;
  }

  [[nodiscard]] int whole(int least, int most, bool is_odd = false) const {
    const double value = number(least, most);
    if (is_odd ? std::fmod(value, 2) != 1 : std::fmod(value, 1) != 0) {
      refuse(is_odd ? "give an odd number, so that there is a centre" : "give a whole number");
    }
    return static_cast<int>(value);
  }

  [[nodiscard]] PixelBox box() const {
    std::vector<int> edges;
    for (std::size_t from = 0; from <= text.size();) {
      const std::size_t to = std::min(text.find(',', from), text.size());
      edges.push_back(Setting{text.substr(from, to - from), where}.whole(0, 1'000'000));
      from = to + 1;
    }
    if (edges.size() != 4 || edges[0] >= edges[2] || edges[1] >= edges[3]) {
      refuse("give left, top, right and bottom in pixels, such as 100,50,900,700");
    }
    return {edges[0], edges[1], edges[2], edges[3]};
  }
};

void check_grid(const ImageSize& size, const CorrelatorOptions& options, const Location& where) {
  const Grid grid = grid_in(size.width, size.height, options);
  if (grid.size() == 0) {
    throw InputError(
        where,
        fmt::format("no subset of {} pixels on a grid of {} fits into {}the image of {} x {} pixels",
                    options.subset.size, options.step, options.region ? "the region within " : "", size.width,
                    size.height),
        options.region ? "widen the region, or use a smaller subset or step" : "use a smaller subset or step");
  }
  if (grid.size() > most_grid_points) {
    throw InputError(where, fmt::format("the grid has {} points, and the limit is {}", grid.size(), most_grid_points),
                     "use a larger step, or a region");
  }
}

}  // namespace

std::span<const DicKey> dic_keys() {
  static constexpr auto keys = std::to_array<DicKey>({
      {"subset", "PX", "The side of a subset; odd (31)", true},
      {"step", "PX", "The distance between points (10)", true},
      {"order", "1|2", "Of the shape functions (1); 2 follows a strain that changes within a subset", true},
      {"region", "L,T,R,B", "The rectangle within which the subsets stay, in pixels from the top left", true},
      {"mask", "IMAGE", "An image of the same size that is white on the specimen and black elsewhere", true},
      {"blur", "PX", "Smooth the images first, by a Gaussian of this standard deviation (0)", true},
      {"min-correlation", "ZNCC", "Below this a point is invalid (0.8)", true},
      {"pixel-size", "MM", "The size of a pixel; adds columns in mm", false},
      {"strain-measure", "MEASURE", "green (the default), logarithmic or small", false},
      {"strain-window", "N", "A strain comes from a square of N points a side; odd (5)", false},
      {"smooth", "N", "Smooth the displacements over a square of N points a side; odd (1)", false},
      {"smooth-time", "N", "Smooth the displacements over N images; odd, and 5 or more to have an effect (1)", false},
  });
  return keys;
}

std::vector<std::string> strain_names() {
  return {"green", "logarithmic", "small"};
}

void DicSettings::set(const std::string& key, const std::string& value, const Location& where) {
  const Setting setting{value, where};
  if (key == "subset") {
    correlator.subset.size = setting.whole(7, 301, true);
  } else if (key == "step") {
    correlator.step = setting.whole(1, 10'000);
  } else if (key == "order") {
    correlator.subset.order = setting.whole(1, 2);
  } else if (key == "region") {
    correlator.region = setting.box();
  } else if (key == "mask") {
    mask = value;
  } else if (key == "blur") {
    correlator.blur = setting.number(0, 10);
  } else if (key == "min-correlation") {
    correlator.subset.min_correlation = setting.number(0.5, 1);
  } else if (key == "pixel-size") {
    scale = setting.number(1e-9, 1e6);
  } else if (key == "strain-measure") {
    strain = static_cast<StrainMeasure>(place_among(strain_names(), value, where));
  } else if (key == "strain-window") {
    strain_window = setting.whole(3, 51, true);
  } else {
    (key == "smooth" ? smooth : smooth_time) = setting.whole(1, 51, true);
  }
}

Correlator open_series(std::span<const std::filesystem::path> images, const DicSettings& settings,
                       const Location& named_at) {
  const ImageSize size = read_image_size(images[0], named_at);
  check_grid(size, settings.correlator, {images[0].string()});
  for (const std::filesystem::path& image : images.subspan(1)) {
    require_image_size(image, size, named_at);
  }
  Image mask;
  if (!settings.mask.empty()) {
    require_image_size(settings.mask, size, named_at);
    mask = read_mask(settings.mask, named_at);
  }
  Correlator correlator(read_image(images[0], named_at), std::move(mask), settings.correlator);
  if (correlator.points_in_mask() == 0) {
    throw InputError({settings.mask.string()}, "the mask leaves no point",
                     "paint the specimen white, and the rest black or transparent");
  }
  return correlator;
}

}  // namespace mesofit::fullfield
