#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "fullfield/image_codecs.hpp"

namespace mesofit::fullfield {
namespace {

/// What lies beyond the end reads as zero.
std::uint32_t little_endian(std::string_view bytes, std::size_t at, int size) {
  std::uint32_t value = 0;
  for (int i = 0; i < size && at + i < bytes.size(); ++i) {
    value |= std::uint32_t{static_cast<unsigned char>(bytes[at + i])} << (8 * i);
  }
  return value;
}

/// The pixels of a Windows bitmap without compression. Up to eight bits are a place in a palette, and more hold the
/// colours themselves.
class Bitmap {
 public:
  Bitmap(std::string_view bytes, const std::string& file)
      : bytes_(bytes),
        header_size_(little_endian(bytes, 14, 4)),
        bits_(static_cast<int>(little_endian(bytes, is_oldest() ? 24 : 28, 2))) {
    constexpr std::uint32_t with_masks = 3;
    const std::uint32_t compression = is_oldest() ? 0 : little_endian(bytes, 30, 4);
    if (std::ranges::count(std::array{1, 4, 8, 16, 24, 32}, bits_) == 0 || (!is_oldest() && header_size_ < 40)) {
      refuse_damaged_image(file, "its header is damaged, or of a rare kind");
    }
    if (compression != 0 && compression != with_masks) {
      refuse_damaged_image(file, "it is a compressed BMP");
    }
    if (compression == with_masks) {
      for (int i = 0; i < (header_size_ >= 56 ? 4 : 3); ++i) {
        masks_[i] = little_endian(bytes, 54 + 4 * i, 4);
      }
    } else if (bits_ == 16) {
      masks_ = {0x7C00, 0x3E0, 0x1F, 0};
    } else if (bits_ == 32) {
      masks_[3] = 0xFF000000;
    }
  }

  [[nodiscard]] double width() const { return size_at(18); }
  [[nodiscard]] double height() const { return std::abs(signed_height()); }
  [[nodiscard]] bool is_whole() const {
    return static_cast<double>(bytes_.size()) >= little_endian(bytes_, 10, 4) + height() * row_size();
  }

  /// Where the row that is so far from the top begins. Rows are stored from the bottom up, unless the height is
  /// negative.
  [[nodiscard]] std::size_t start_of_row(int y) const {
    return little_endian(bytes_, 10, 4) +
           static_cast<std::size_t>((signed_height() < 0 ? y : height() - 1 - y) * row_size());
  }

  [[nodiscard]] float at(std::size_t start_of_row, std::size_t x, ImagePart part) const {
    const std::size_t first_bit = x * bits_;
    std::uint32_t value = little_endian(bytes_, start_of_row + first_bit / 8, (bits_ + 7) / 8);
    if (bits_ <= 8) {
      const std::size_t place = value >> (8 - bits_ - first_bit % 8) & ((1U << bits_) - 1);
      value = little_endian(bytes_, std::size_t{14} + header_size_ + place * (is_oldest() ? 3 : 4), 3);
    }
    const auto share = [&](std::uint32_t mask) {
      return mask == 0 ? 0 : static_cast<float>(value & mask) / static_cast<float>(mask);
    };
    return part == ImagePart::opacity ? share(masks_[3])
                                      : brightness(share(masks_[0]), share(masks_[1]), share(masks_[2]));
  }

 private:
  [[nodiscard]] bool is_oldest() const { return header_size_ == 12; }
  [[nodiscard]] double size_at(std::size_t at) const {
    return std::bit_cast<std::int32_t>(little_endian(bytes_, at, is_oldest() ? 2 : 4));
  }
  [[nodiscard]] double signed_height() const { return size_at(is_oldest() ? 20 : 22); }
  [[nodiscard]] double row_size() const { return 4 * std::ceil(bits_ * width() / 32); }

  std::string_view bytes_;
  std::uint32_t header_size_;
  int bits_;
  /// Of red, green, blue and the opacity.
  std::array<std::uint32_t, 4> masks_{0xFF0000, 0xFF00, 0xFF, 0};
};

}  // namespace

Image decode_bmp(std::string_view bytes, const std::string& file, ImagePart part) {
  const Bitmap bitmap(bytes, file);
  Image image = image_of_size(bitmap.width(), bitmap.height(), file, part == ImagePart::header || !bitmap.is_whole());
  if (!bitmap.is_whole()) {
    refuse_damaged_image(file, "it ends too soon");
  }
  auto pixel = image.pixels.begin();
  for (int y = 0; pixel != image.pixels.end(); ++y) {
    const std::size_t row = bitmap.start_of_row(y);
    for (int x = 0; x < image.width; ++x) {
      *pixel++ = bitmap.at(row, x, part);
    }
  }
  // Most programs leave the fourth byte at zero, and do not mean that nothing is to be seen.
  if (part == ImagePart::opacity && std::ranges::max(image.pixels) == 0) {
    std::ranges::fill(image.pixels, 1);
  }
  return image;
}

}  // namespace mesofit::fullfield
