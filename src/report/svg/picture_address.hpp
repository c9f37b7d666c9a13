#pragma once

#include <string>
#include <vector>

namespace mesofit::report {

/// Red, green and blue for each pixel, row by row from the top.
struct Picture {
  int width = 0;
  int height = 0;
  std::vector<unsigned char> samples;
};

/// A `data:` address that holds the whole picture. JPEG suits a photograph, and PNG flat colours.
[[nodiscard]] std::string png_address(const Picture& picture);
[[nodiscard]] std::string jpeg_address(Picture picture);

}  // namespace mesofit::report
