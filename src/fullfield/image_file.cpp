#include "fullfield/image_file.hpp"

#include <fmt/format.h>
#include <stb_image.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>

#include "core/files.hpp"
#include "fullfield/image_codecs.hpp"

namespace mesofit::fullfield {
namespace {

using namespace std::string_view_literals;

std::uint64_t little_endian(std::string_view bytes, std::size_t at, int size) {
  std::uint64_t value = 0;
  for (int i = 0; i < size && at + i < bytes.size(); ++i) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[at + i])} << (8 * i);
  }
  return value;
}

std::uint64_t big_endian(std::string_view bytes, std::size_t at, int size) {
  std::uint64_t value = 0;
  for (const char byte : bytes.substr(at, size)) {
    value = value << 8 | static_cast<unsigned char>(byte);
  }
  return value;
}

/// Passes over the segments before the first scan, since a thumbnail in one has an end of its own.
bool jpeg_has_its_end(std::string_view bytes) {
  std::size_t at = 2;
  while (at + 4 < bytes.size() && bytes[at] == '\xFF' && bytes[at + 1] != '\xDA') {
    at += bytes[at + 1] == '\xFF' ? 1 : 2 + big_endian(bytes, at + 2, 2);
  }
  return bytes.find("\xFF\xD9", at) != std::string_view::npos;
}

/// A chunk is the length of its data, its name, the data and a checksum.
bool png_has_its_end(std::string_view bytes) {
  for (std::uint64_t at = 8; at + 8 <= bytes.size(); at += 12 + big_endian(bytes, at, 4)) {
    if (bytes.substr(at + 4, 4) == "IEND") {
      return true;
    }
  }
  return false;
}

/// The decoder would fill in what a JPEG or a BMP lacks, and make room for whatever length a PNG's chunk states.
bool is_cut_short(std::string_view bytes, const Image& image) {
  if (bytes.starts_with("BM")) {
    const std::uint64_t bits = little_endian(bytes, little_endian(bytes, 14, 4) == 12 ? 24 : 28, 2);
    return bytes.size() < little_endian(bytes, 10, 4) + (bits * image.width + 31) / 32 * 4 * image.height;
  }
  return bytes.starts_with("\xFF\xD8") ? !jpeg_has_its_end(bytes) : !png_has_its_end(bytes);
}

Image decode_with_stb(std::string_view bytes, const std::string& file, ImagePart part) {
  const bool header_only = part == ImagePart::header;
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size = static_cast<int>(std::min<std::size_t>(bytes.size(), std::numeric_limits<int>::max()));
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(data, size, &width, &height, &channels) == 0) {
    refuse_damaged_image(file, "its header is damaged, or of a rare kind");
  }
  Image image = image_of_size(width, std::abs(static_cast<double>(height)), file, header_only);
  if (is_cut_short(bytes, image)) {
    refuse_damaged_image(file, "it ends too soon");
  }
  if (header_only) {
    return image;
  }

  const std::unique_ptr<stbi_us, decltype(&stbi_image_free)> samples(
      stbi_load_16_from_memory(data, size, &width, &height, &channels, 0), stbi_image_free);
  if (!samples || width != image.width || height != image.height) {
    refuse_damaged_image(file, stbi_failure_reason() != nullptr ? stbi_failure_reason() : "it is damaged");
  }
  for (const stbi_us* sample = samples.get(); float& pixel : image.pixels) {
    if (part == ImagePart::opacity) {
      pixel = channels % 2 == 0 ? static_cast<float>(sample[channels - 1]) / 65535 : 1;
    } else {
      pixel = (channels < 3 ? sample[0] : brightness(sample[0], sample[1], sample[2])) / 65535;
    }
    sample += channels;
  }
  return image;
}

Image decode_image(const std::filesystem::path& path, const Location& named_at, ImagePart part) {
  const std::string bytes = read_input_file(path, named_at);
  const auto begins = [&](std::string_view signature) { return bytes.starts_with(signature); };
  if (std::ranges::any_of(std::array{"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}, begins)) {
    return decode_tiff(bytes, path.string(), part);
  }
  if (std::ranges::any_of(std::array{"\x89PNG"sv, "BM"sv, "\xFF\xD8"sv}, begins)) {
    return decode_with_stb(bytes, path.string(), part);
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
