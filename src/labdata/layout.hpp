#pragma once

#include <string>
#include <vector>

#include "labdata/sheet.hpp"

namespace mesofit::labdata {

/// Which rows of a sheet make its table. It refers to the sheet.
struct Layout {
  /// One for each column, with any unit. All are empty if there is no header.
  std::vector<std::string> headings;
  int header_line = 0;
  std::vector<const Row*> rows;
};

/// The header is the row of text above the first row of numbers, or else a comment there with a word for each column.
/// Rows above it are left out with a notice; all below it are data. Throws InputError if they do not fit the header.
[[nodiscard]] Layout find_layout(const Sheet& sheet, const std::string& file, std::vector<std::string>& notices);

}  // namespace mesofit::labdata
