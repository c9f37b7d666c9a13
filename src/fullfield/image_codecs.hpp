#pragma once

#include <string>
#include <string_view>

#include "fullfield/image_file.hpp"

/// The decoders behind `read_image`. `file` is for messages.
namespace mesofit::fullfield {

/// What is decoded. The header gives an image that has its size and no pixels. A file without an alpha channel has an
/// opacity of 1.
enum class ImagePart { header, brightness, opacity };

[[nodiscard]] Image decode_tiff(std::string_view bytes, const std::string& file, ImagePart part);

/// Refuses a size past the limit, or one of nothing.
[[nodiscard]] Image image_of_size(double width, double height, const std::string& file, bool header_only);

[[noreturn]] void refuse_damaged_image(const std::string& file, std::string_view reason);

/// The weights of red, green and blue in the brightness, as in ITU-R BT.601.
[[nodiscard]] inline float brightness(float red, float green, float blue) {
  return 0.299F * red + 0.587F * green + 0.114F * blue;
}

}  // namespace mesofit::fullfield
