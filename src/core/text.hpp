#pragma once

#include <charconv>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace mesofit {

[[nodiscard]] std::string lower_case(std::string_view text);

/// A key by which `frame9` comes before `frame10`.
[[nodiscard]] std::string in_order_of_numbers(std::string_view name);

[[nodiscard]] std::string_view trimmed(std::string_view text);

/// Nothing unless the whole text is one number of this type.
template <class Number>
[[nodiscard]] std::optional<Number> as_number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// The candidate that `word` is most likely a misspelling of, if any is close.
[[nodiscard]] std::optional<std::string> nearest_word(std::string_view word, std::span<const std::string> candidates);

/// The remedy for an unknown word: `did you mean "Gm"?`, or else the list of valid ones.
[[nodiscard]] std::string suggestion(std::string_view word, std::span<const std::string> candidates);

/// The place of the user's word, from 0. Throws InputError if it is none of these.
[[nodiscard]] std::size_t place_among(const std::vector<std::string>& words, const std::string& word,
                                      const Location& where);

/// One cell of a CSV file: quoted where needed, and never taken for a formula by a spreadsheet.
[[nodiscard]] std::string csv_cell(std::string_view text);

/// `text` as the content of an HTML or XML element or attribute.
[[nodiscard]] std::string xml_escaped(std::string_view text);

/// `0.42 s`, `12 s`, `3 min 20 s`, `2 h 05 min`
[[nodiscard]] std::string duration_text(double seconds);

}  // namespace mesofit
