#pragma once

#include <string>
#include <vector>

namespace mesofit::labdata {

/// A file's bytes as UTF-8, with `\n` at the end of every line and with plain blanks and minus signs.
///
/// UTF-8, UTF-16 and UTF-32 are told from the bytes. Other text is taken for Windows-1252, which adds a notice.
/// Throws InputError if the file is not text.
[[nodiscard]] std::string decoded_text(const std::string& bytes, const std::string& file,
                                       std::vector<std::string>& notices);

}  // namespace mesofit::labdata
