#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mesofit::models {

/// CalculiX reads this many characters of a field and drops the rest without a word, be it half of the exponent.
/// Abaqus has the same limit.
inline constexpr int widest_solver_number = 20;

/// The shortest decimal that reads back as the same number.
[[nodiscard]] std::string exact_text(double value);

/// How a number is written into the input of an outside program.
class NumberFormat {
 public:
  /// The exact text if it fits `widest_solver_number`, and else the nearest that does.
  NumberFormat() = default;

  /// Reads `[<>][+][#][0][width][.precision][efgEFGd]`, which means what it does in Python. A width alone asks for the
  /// nearest text of that width, and `d` rounds to a whole number. Nothing if it is no such format.
  [[nodiscard]] static std::optional<NumberFormat> parse(std::string_view text);

  /// Nothing if the number is too wide, since it would shift the columns behind it.
  [[nodiscard]] std::optional<std::string> text_of(double value) const;

  /// 0 if it has none.
  [[nodiscard]] int width() const { return width_; }

 private:
  /// For fmt; empty where the nearest text is asked for.
  std::string specification_;
  int width_ = 0;
  bool is_left_aligned_ = false;
  bool rounds_to_whole_ = false;
};

}  // namespace mesofit::models
