#include "fullfield/image_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "core/files.hpp"
#include "fullfield/image_codecs.hpp"

namespace mesofit::fullfield {
namespace {

using namespace std::string_view_literals;

Image decode_image(const std::filesystem::path& path, const Location& named_at, ImagePart part) {
  const std::string bytes = read_input_file(path, named_at);
  const auto begins = [&](std::string_view signature) { return bytes.starts_with(signature); };
  if (std::ranges::any_of(std::array{"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}, begins)) {
    return decode_tiff(bytes, path.string(), part);
  }
  for (const auto& [signature, decode] :
       {std::pair{"\x89PNG"sv, &decode_png}, std::pair{"\xFF\xD8"sv, &decode_jpeg}, std::pair{"BM"sv, &decode_bmp}}) {
    if (begins(signature)) {
      return decode(bytes, path.string(), part);
    }
  }
  throw InputError({path.string()}, bytes.empty() ? "the file is empty" : "this is no TIFF, PNG, BMP or JPEG image",
                   "save it as one of those, best as a TIFF or a PNG");
}

}  // namespace

Image image_of_size(double width, double height, const std::string& file, bool header_only) {
  if (width < 1 || height < 1) {
    refuse_damaged_image(file, "it has no pixels");
  }
  if (width * height > most_pixels) {
    throw InputError({file},
                     fmt::format("the image has {} x {} pixels, and the limit is {} million in all", width, height,
                                 most_pixels / 1e6),
                     "crop it to the specimen");
  }
  Image image(static_cast<int>(width), header_only ? 0 : static_cast<int>(height));
  image.height = static_cast<int>(height);
  return image;
}

void refuse_damaged_image(const std::string& file, std::string_view reason) {
  throw InputError({file}, fmt::format("the image cannot be read: {}", reason),
                   "copy it again, or save it anew as a plain TIFF or PNG");
}

Image read_image(const std::filesystem::path& path, const Location& named_at) {
  return decode_image(path, named_at, ImagePart::brightness);
}

Image read_mask(const std::filesystem::path& path, const Location& named_at) {
  Image mask = read_image(path, named_at);
  Image visible = decode_image(path, named_at, ImagePart::opacity);
  std::ranges::transform(visible.pixels, mask.pixels, visible.pixels.begin(), std::multiplies());
  // Where only black is painted onto a white that is transparent, the white is still meant.
  const auto [darkest, brightest] = std::ranges::minmax(mask.pixels);
  return std::ranges::max(visible.pixels) == 0 && darkest < brightest ? mask : visible;
}

ImageSize read_image_size(const std::filesystem::path& path, const Location& named_at) {
  const Image header = decode_image(path, named_at, ImagePart::header);
  return {header.width, header.height};
}

void require_image_size(const std::filesystem::path& path, const ImageSize& reference, const Location& named_at) {
  if (const ImageSize size = read_image_size(path, named_at); size != reference) {
    throw InputError({path.string()},
                     fmt::format("the image has {} x {} pixels, but the reference has {} x {}", size.width, size.height,
                                 reference.width, reference.height),
                     "take all from one camera, and crop, turn or scale them all alike");
  }
}

}  // namespace mesofit::fullfield
