#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace mesofit::labdata {

struct Row {
  /// Where it begins in the file.
  int line = 0;
  /// Trimmed and without enclosing quotes; a quote within stays doubled. The last is not empty.
  std::vector<std::string_view> cells;
  /// Then the cells are those of the text after the `#`.
  bool is_comment = false;

  [[nodiscard]] std::string_view cell(std::size_t index) const {
    return index < cells.size() ? cells[index] : std::string_view();
  }
};

/// A file's cells, before it is known which of them make the table. They refer to the file's text.
struct Sheet {
  /// Without the empty ones.
  std::vector<Row> rows;
  /// Whether an empty cell keeps its place, which it cannot between blanks.
  bool shows_gaps = true;
  /// Of a workbook's sheet: its name, and the columns whose numbers are ratios that it shows as percentages.
  std::string name;
  std::set<std::size_t> percent_columns;
};

/// Empty cells take memory but no room in a file, so one stray value far to the right could ask for gigabytes. Throws
/// InputError if there are more than ten million cells, and less than one in a hundred is filled.
void refuse_empty_expanse(std::size_t cells, std::size_t filled, const Location& where);

/// Splits decoded_text at the separator, or else at tabs, semicolons, commas, bars or blanks, whichever makes rows of
/// numbers.
[[nodiscard]] Sheet split_delimited(std::string_view text, std::optional<char> separator);

}  // namespace mesofit::labdata
