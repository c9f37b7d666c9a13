#pragma once

#include <optional>
#include <string>
#include <string_view>

/// The few words of lab files that tell what their numbers mean, in the languages of the common testing machines. All
/// functions take case_folded words.
namespace mesofit::labdata {

/// What is left of a word for "unit", as in `krafteinheit` and `载荷单位`; nothing for any other word.
[[nodiscard]] std::optional<std::string> without_unit_word(std::string_view word);

/// The base of the quantity that a word names: `N` for `load`. Empty for any other word.
[[nodiscard]] std::string_view base_of_quantity(std::string_view word);

/// Such as `all` and `are`.
[[nodiscard]] bool is_filler_word(std::string_view word);

/// Whether a line speaks of the value that stands for an invalid one, and not of how many there are.
[[nodiscard]] bool speaks_of_a_marker(std::string_view line);

[[nodiscard]] bool speaks_of_a_factor(std::string_view line);

}  // namespace mesofit::labdata
