#pragma once

#include <deque>
#include <string>

#include "labdata/sheet.hpp"

namespace mesofit::labdata {

/// Between blanks, a heading of several words is not told from several headings. Where a table is printed in aligned
/// columns, as in a report of Abaqus, this gives each word to the column that it stands over, and joins headings that
/// are wrapped over several lines. `texts` keeps the new headings.
void join_aligned_headings(Sheet& sheet, std::deque<std::string>& texts);

}  // namespace mesofit::labdata
