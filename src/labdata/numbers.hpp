#pragma once

#include <optional>
#include <string_view>

namespace mesofit::labdata {

/// The finite number that is all of `cell`, where `decimal_mark` is `.` or `,`.
///
/// Thousands may be grouped wherever that leaves no doubt: `1 234`, `1,234.5`, `1,234,567`, and where the user has
/// named the mark, so that it `is_certain`, also `1,234`.
[[nodiscard]] std::optional<double> parse_number(std::string_view cell, char decimal_mark, bool is_certain = false);

/// With either decimal mark.
[[nodiscard]] bool is_number(std::string_view cell);

/// The decimal mark that a cell proves to be in use. `1,234` and `1.234` prove nothing: they may be thousands.
[[nodiscard]] std::optional<char> proven_decimal_mark(std::string_view cell);

/// What programs write in place of a number that they lack: `NaN`, `inf`, `n/a`, `-`, `#DIV/0!` and the like.
[[nodiscard]] bool is_missing_value(std::string_view cell);

}  // namespace mesofit::labdata
