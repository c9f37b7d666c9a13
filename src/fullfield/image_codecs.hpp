#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "fullfield/image_file.hpp"

/// The decoders behind `read_image`. `file` is for messages.
namespace mesofit::fullfield {

/// What is decoded. The header gives an image that has its size and no pixels. A file without an alpha channel has an
/// opacity of 1.
enum class ImagePart { header, brightness, opacity };

[[nodiscard]] Image decode_tiff(std::string_view bytes, const std::string& file, ImagePart part);
[[nodiscard]] Image decode_png(std::string_view bytes, const std::string& file, ImagePart part);
[[nodiscard]] Image decode_jpeg(std::string_view bytes, const std::string& file, ImagePart part);
[[nodiscard]] Image decode_bmp(std::string_view bytes, const std::string& file, ImagePart part);

/// The number in `size` bytes from `at` on, with the most significant first.
[[nodiscard]] inline std::uint64_t big_endian(std::string_view bytes, std::size_t at, int size) {
  std::uint64_t value = 0;
  for (const char byte : bytes.substr(at, size)) {
    value = value << 8 | static_cast<unsigned char>(byte);
  }
  return value;
}

/// Refuses a size past the limit, or one of nothing.
[[nodiscard]] Image image_of_size(double width, double height, const std::string& file, bool header_only);

[[noreturn]] void refuse_damaged_image(const std::string& file, std::string_view reason);

/// The weights of red, green and blue in the brightness, as in ITU-R BT.601.
[[nodiscard]] inline float brightness(float red, float green, float blue) {
  return 0.299F * red + 0.587F * green + 0.114F * blue;
}

}  // namespace mesofit::fullfield
