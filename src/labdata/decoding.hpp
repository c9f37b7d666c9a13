#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mesofit::labdata {

/// A file's bytes as UTF-8, with `\n` at the end of every line and with plain blanks and minus signs.
///
/// Unless `encoding` is given, UTF-8, UTF-16 and UTF-32 are told from the bytes. Any other is a guess, which adds a
/// notice. Throws InputError if the file is not text.
[[nodiscard]] std::string decoded_text(std::string bytes, const std::string& encoding, const std::string& file,
                                       std::vector<std::string>& notices);

[[nodiscard]] bool is_known_encoding(const std::string& name);

/// UTF-8 text with ASCII for the full-width letters and brackets of East Asia, for its signs such as `㎜`, and for the
/// signs of multiplication and raised exponents: `×10⁻³` becomes `x10^-3`.
[[nodiscard]] std::string in_plain_characters(std::string_view text);

/// Text in plain characters and small letters, for the Latin, Greek and Cyrillic alphabets.
[[nodiscard]] std::string case_folded(std::string_view text);

}  // namespace mesofit::labdata
