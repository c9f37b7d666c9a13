#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <string>
#include <string_view>

#include "core/error.hpp"
#include "core/text.hpp"

namespace mesofit::mesh {

/// Takes words and numbers off a file of Gmsh, and knows where it is. Every way of reading throws InputError.
class MshScanner {
 public:
  MshScanner(std::string_view content, std::string file) : rest_(content), file_(std::move(file)) {}

  /// From here on, `number` reads bytes, and lines are not counted.
  void turn_binary() { is_binary_ = true; }
  [[nodiscard]] bool is_binary() const { return is_binary_; }
  [[nodiscard]] int line() const { return is_binary_ ? 0 : line_; }

  /// Empty at the end of the file.
  std::string_view word() {
    for (; !rest_.empty() && is_blank(rest_[0]); rest_.remove_prefix(1)) {
      line_ += rest_[0] == '\n' ? 1 : 0;
    }
    return take(std::ranges::find_if(rest_, is_blank) - rest_.begin());
  }

  std::string_view rest_of_line() {
    const std::string_view text = take(std::min(rest_.find('\n'), rest_.size() - 1) + 1);
    ++line_;
    return trimmed(text);
  }

  /// One that is written out also in a binary file.
  template <class Number>
  Number written() {
    const std::string_view text = word();
    if (text.empty()) {
      refuse_cut();
    }
    Number value{};
    const auto [end, error] = std::from_chars(text.begin() + (text[0] == '+' ? 1 : 0), text.end(), value);
    if (error != std::errc() || end != text.end()) {
      refuse(fmt::format("\"{:.40}\" is not the number that belongs here", text), damaged);
    }
    return value;
  }

  template <class Number>
  Number number() {
    if (!is_binary_) {
      return written<Number>();
    }
    if (rest_.size() < sizeof(Number)) {
      refuse_cut();
    }
    Number value{};
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  /// Moves on to just before the text.
  void skip_to(std::string_view text) {
    const std::size_t place = rest_.find(text);
    if (place == std::string_view::npos) {
      refuse_cut();
    }
    line_ += static_cast<int>(std::ranges::count(take(place), '\n'));
  }

  [[noreturn]] void refuse(std::string_view cause, std::string_view remedy) const {
    throw InputError({file_, line()}, cause, remedy);
  }

  static constexpr const char* damaged = "the file is damaged, or its counts do not match; save it from Gmsh again";

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  [[noreturn]] void refuse_cut() const {
    refuse("the file ends too soon", "copy it whole, or save it from Gmsh again");
  }

  std::string_view rest_;
  std::string file_;
  int line_ = 1;
  bool is_binary_ = false;
};

}  // namespace mesofit::mesh
