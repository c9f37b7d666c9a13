#include "fullfield/image_file.hpp"
#include "fuzz/readers.hpp"

namespace mesofit::fuzz {

// An image within the limit may rightly take gigabytes, so only small ones are decoded.
void try_image(std::string_view bytes) {
  const std::filesystem::path file = scratch_file("image", bytes);
  unless_refused([&] {
    const auto [width, height] = fullfield::read_image_size(file);
    const double pixels = 1.0 * width * height;
    if (pixels < 1 || pixels > fullfield::most_pixels) {
      throw std::logic_error("a size beyond the limits was accepted");
    }
    return pixels <= 1e5 ? fullfield::read_image(file) : fullfield::Image();
  });
}

}  // namespace mesofit::fuzz
