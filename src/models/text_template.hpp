#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/expression.hpp"
#include "models/number_format.hpp"

namespace mesofit::models {

/// `{{E}}`, `{{0.1 * E}}`, `{{E:10.3f}}` or `{{study_dir}}`
struct Placeholder {
  Location where;
  /// As it is written, with its braces, and where that begins in the text.
  std::string source;
  std::size_t offset = 0;
  /// None for the study's folder.
  std::optional<Expression> formula;
  NumberFormat format;
  /// Whether it has nothing but a name.
  bool is_name = false;

  /// Of a formula. Throws InputError if it has no value, or one that is too wide for its format.
  [[nodiscard]] std::string text_at(std::span<const double> values) const;
};

/// A text with placeholders: the line that runs an outside program, or one of its input files.
///
/// Other text in double braces, such as awk's `{{print $1}}`, stays as it is, unless it names a variable: then it is
/// most likely a mistyped placeholder.
class TextTemplate {
 public:
  struct OtherBraces {
    Location where;
    std::string source;
  };

  TextTemplate() = default;

  /// `where` is that of the text's first line. Throws InputError.
  TextTemplate(std::string text, const std::vector<std::string>& variables, const Location& where);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::vector<Placeholder>& placeholders() const { return placeholders_; }
  [[nodiscard]] const std::vector<OtherBraces>& other_braces() const { return other_braces_; }

  /// `values` are in the order of the variables, and `folder` is put for `{{study_dir}}`. Throws InputError.
  [[nodiscard]] std::string filled_in(std::span<const double> values, std::string_view folder) const;

  /// The text with `number` in the place of every formula.
  [[nodiscard]] std::string outline(std::string_view number, std::string_view folder) const;

 private:
  std::string text_;
  std::vector<Placeholder> placeholders_;
  std::vector<OtherBraces> other_braces_;
};

}  // namespace mesofit::models
