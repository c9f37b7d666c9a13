#pragma once

#include <optional>

#include "labdata/layout.hpp"
#include "labdata/table.hpp"

namespace mesofit::labdata {

/// Fills a table that has its `file` with the lines and the columns of a layout: their numbers, and the units and the
/// markers of invalid values that the file states for them. Throws InputError.
void read_columns(const Layout& layout, std::optional<char> decimal_mark, Table& table);

}  // namespace mesofit::labdata
