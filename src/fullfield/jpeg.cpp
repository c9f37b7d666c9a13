#include <algorithm>
#include <array>
#include <cstdio>
#include <vector>

// It needs FILE and size_t, and does not include them.
#include <jpeglib.h>

#include "fullfield/image_codecs.hpp"

namespace mesofit::fullfield {
namespace {

/// Passes over the segments before the first scan, since a thumbnail in one has an end of its own.
bool jpeg_has_its_end(std::string_view bytes) {
  std::size_t at = 2;
  while (at + 4 < bytes.size() && bytes[at] == '\xFF' && bytes[at + 1] != '\xDA') {
    at += bytes[at + 1] == '\xFF' ? 1 : 2 + big_endian(bytes, at + 2, 2);
  }
  return bytes.find("\xFF\xD9", at) != std::string_view::npos;
}

/// libjpeg must not get control back after an error, so its errors are thrown.
struct JpegReading {
  explicit JpegReading(std::string name) : file(std::move(name)) {
    jpeg.err = jpeg_std_error(&errors);
    jpeg.client_data = this;
    errors.output_message = [](j_common_ptr /*common*/) {};
    errors.error_exit = [](j_common_ptr common) {
      std::array<char, JMSG_LENGTH_MAX> reason{};
      common->err->format_message(common, reason.data());
      refuse_damaged_image(static_cast<const JpegReading*>(common->client_data)->file, reason.data());
    };
    jpeg_create_decompress(&jpeg);
  }
  JpegReading(const JpegReading&) = delete;
  JpegReading& operator=(const JpegReading&) = delete;
  ~JpegReading() { jpeg_destroy_decompress(&jpeg); }

  std::string file;
  jpeg_error_mgr errors{};
  jpeg_decompress_struct jpeg{};
};

}  // namespace

Image decode_jpeg(std::string_view bytes, const std::string& file, ImagePart part) {
  JpegReading reading(file);
  jpeg_decompress_struct& jpeg = reading.jpeg;
  jpeg_mem_src(&jpeg, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
  jpeg_read_header(&jpeg, TRUE);
  Image image = image_of_size(jpeg.image_width, jpeg.image_height, file, part == ImagePart::header);
  // The decoder would fill in what is missing.
  if (!jpeg_has_its_end(bytes)) {
    refuse_damaged_image(file, "it ends too soon");
  }
  if (part != ImagePart::brightness) {
    std::ranges::fill(image.pixels, 1);
    return image;
  }

  jpeg_start_decompress(&jpeg);
  const int channels = jpeg.output_components;
  std::vector<JSAMPLE> samples(static_cast<std::size_t>(image.width) * channels);
  for (auto pixel = image.pixels.begin(); pixel != image.pixels.end();) {
    JSAMPROW own = samples.data();
    jpeg_read_scanlines(&jpeg, &own, 1);
    for (int x = 0; x < image.width; ++x, own += channels) {
      // An image for printing has its inks inverted, and the fourth is black.
      const float white = channels == 4 ? static_cast<float>(own[3]) / 255 : 1;
      *pixel++ = white * (channels < 3 ? static_cast<float>(own[0]) : brightness(own[0], own[1], own[2])) / 255;
    }
  }
  return image;
}

}  // namespace mesofit::fullfield
