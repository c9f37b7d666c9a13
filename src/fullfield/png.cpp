#include <png.h>

#include <algorithm>
#include <vector>

#include "fullfield/image_codecs.hpp"

namespace mesofit::fullfield {
namespace {

/// A chunk is the length of its data, its name, the data and a checksum.
bool png_has_its_end(std::string_view bytes) {
  for (std::uint64_t at = 8; at + 8 <= bytes.size(); at += 12 + big_endian(bytes, at, 4)) {
    if (bytes.substr(at + 4, 4) == "IEND") {
      return true;
    }
  }
  return false;
}

/// libpng must not get control back after an error, so its errors are thrown.
class PngReading {
 public:
  PngReading(std::string_view bytes, const std::string& file)
      : left_(bytes),
        file_(file),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, refuse, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) {
      throw std::bad_alloc();
    }
    png_set_read_fn(png_, this, read);
    png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  }
  PngReading(const PngReading&) = delete;
  PngReading& operator=(const PngReading&) = delete;
  ~PngReading() { png_destroy_read_struct(&png_, &info_, nullptr); }

  Image header(bool header_only) {
    png_read_info(png_, info_);
    return image_of_size(png_get_image_width(png_, info_), png_get_image_height(png_, info_), file_, header_only);
  }

  /// Grey or red, green and blue, and perhaps the opacity, each in two bytes. Returns how many of those a pixel has.
  int read_samples(std::string& samples) {
    png_set_expand_16(png_);
    png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    const std::size_t row_size = png_get_rowbytes(png_, info_);
    std::vector<png_bytep> rows(png_get_image_height(png_, info_));
    samples.resize(row_size * rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row] = reinterpret_cast<png_bytep>(&samples[row * row_size]);
    }
    png_read_image(png_, rows.data());
    return png_get_channels(png_, info_);
  }

 private:
  [[noreturn]] static void refuse(png_structp png, png_const_charp reason) {
    refuse_damaged_image(static_cast<const PngReading*>(png_get_error_ptr(png))->file_, reason);
  }

  static void read(png_structp png, png_bytep target, std::size_t size) {
    std::string_view& left = static_cast<PngReading*>(png_get_io_ptr(png))->left_;
    if (size > left.size()) {
      refuse(png, "it ends too soon");
    }
    std::copy_n(left.begin(), size, target);
    left.remove_prefix(size);
  }

  std::string_view left_;
  const std::string& file_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

Image decode_png(std::string_view bytes, const std::string& file, ImagePart part) {
  if (!png_has_its_end(bytes)) {
    refuse_damaged_image(file, "it ends too soon");
  }
  PngReading reading(bytes, file);
  Image image = reading.header(part == ImagePart::header);
  if (part == ImagePart::header) {
    return image;
  }
  std::string samples;
  const int channels = reading.read_samples(samples);
  for (std::size_t first = 0; float& pixel : image.pixels) {
    const auto sample = [&](int channel) { return static_cast<float>(big_endian(samples, 2 * (first + channel), 2)); };
    if (part == ImagePart::opacity) {
      pixel = channels % 2 == 0 ? sample(channels - 1) / 65535 : 1;
    } else {
      pixel = (channels < 3 ? sample(0) : brightness(sample(0), sample(1), sample(2))) / 65535;
    }
    first += channels;
  }
  return image;
}

}  // namespace mesofit::fullfield
