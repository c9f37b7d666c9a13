#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

/// The encoding of stored values, the same on every machine: integers little-endian, numbers as the 64 bits of
/// IEEE 754, and a text or a list after its length.
namespace mesofit::store {

class ByteWriter {
 public:
  void count(std::size_t value) { integer(value, 4); }
  void word(std::uint64_t value) { integer(value, 8); }
  void number(double value) { word(std::bit_cast<std::uint64_t>(value)); }

  void text(std::string_view value) {
    count(value.size());
    bytes_ += value;
  }

  void numbers(const std::vector<double>& values) {
    count(values.size());
    for (const double value : values) {
      number(value);
    }
  }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  void integer(std::uint64_t value, int size) {
    for (int i = 0; i < size; ++i) {
      bytes_.push_back(static_cast<char>(value >> (8 * i)));
    }
  }

  std::string bytes_;
};

/// Throws RunError on reading past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::size_t count() { return integer(take(4)); }
  std::uint64_t word() { return integer(take(8)); }
  double number() { return std::bit_cast<double>(word()); }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  std::string text() { return std::string(take(count())); }

  std::vector<double> numbers() {
    const std::size_t size = count();
    ByteReader list(take(8 * size));
    std::vector<double> values(size);
    for (double& value : values) {
      value = list.number();
    }
    return values;
  }

 private:
  static std::uint64_t integer(std::string_view bytes) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      value |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
    }
    return value;
  }

  std::string_view take(std::size_t size) {
    if (size > rest_.size()) {
      throw RunError("a record of the journal is shorter than its format; use another output folder");
    }
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace mesofit::store
