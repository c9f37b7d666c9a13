#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "labdata/sheet.hpp"

namespace mesofit::labdata {

/// What a format code of Excel, such as `0.00%_)`, `[h]:mm:ss` or `0.0," kN"`, makes of a positive number (ECMA-376,
/// part 1, 18.8.31). `texts` keeps its unit.
[[nodiscard]] CellFormat format_of_code(std::string_view code, std::deque<std::string>& texts);

/// The code of a format that a workbook refers to by its number alone; empty if it is a plain one.
[[nodiscard]] std::string_view built_in_format_code(int number);

}  // namespace mesofit::labdata
