#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "labdata/sheet.hpp"

namespace mesofit::labdata {

/// A file's sheets, with the text that their cells refer to.
struct Workbook {
  std::deque<std::string> texts;
  std::vector<Sheet> sheets;
};

[[nodiscard]] bool is_workbook(std::string_view bytes);

/// Reads an xlsx file (ECMA-376) or an ods file (OpenDocument). A formula gives the value that was saved with it, and a
/// row's line is its number. Throws InputError, also for the other kinds of workbook.
[[nodiscard]] Workbook read_workbook(std::string_view bytes, const std::string& file);

}  // namespace mesofit::labdata
