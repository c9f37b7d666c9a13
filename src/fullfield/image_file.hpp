#pragma once

#include <filesystem>

#include "core/error.hpp"
#include "fullfield/image.hpp"

namespace mesofit::fullfield {

inline constexpr double most_pixels = 250e6;

struct ImageSize {
  int width = 0;
  int height = 0;

  bool operator==(const ImageSize&) const = default;
};

/// TIFF, PNG, BMP or JPEG, whatever its name says, at its full depth. Colour becomes brightness, and the pixels stay as
/// they are stored: a note on the camera's orientation is not applied. `named_at` is where the user named the file.
/// Both throw InputError; the second decodes nothing.
[[nodiscard]] Image read_image(const std::filesystem::path& path, const Location& named_at = {});
[[nodiscard]] ImageSize read_image_size(const std::filesystem::path& path, const Location& named_at = {});

/// As read_image, but what is transparent is black.
[[nodiscard]] Image read_mask(const std::filesystem::path& path, const Location& named_at = {});

/// Throws InputError unless `path` is an image of the size of the `reference`.
void require_image_size(const std::filesystem::path& path, const ImageSize& reference, const Location& named_at = {});

}  // namespace mesofit::fullfield
