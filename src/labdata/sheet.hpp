#pragma once

#include <map>
#include <optional>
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
  /// In a text: how many cells it has, with the empty ones at its end.
  std::size_t written_cells = 0;

  [[nodiscard]] std::string_view cell(std::size_t index) const {
    return index < cells.size() ? cells[index] : std::string_view();
  }
};

/// How a workbook shows a number, as far as that changes its meaning.
struct CellFormat {
  enum class Kind {
    plain,
    /// 0.012 is shown as 1.2 %.
    percent,
    /// The number is in days, of which whole ones are a date.
    time_of_day,
    /// The number is in days.
    duration,
  };

  Kind kind = Kind::plain;
  /// 1000 if a plain number is shown in thousands.
  double divisor = 1;
  /// A unit that is shown after a plain number.
  std::string_view unit;

  bool operator==(const CellFormat&) const = default;
};

/// A file's cells, before it is known which of them make the table. They refer to the file's text.
struct Sheet {
  /// Without the empty ones.
  std::vector<Row> rows;
  /// Whether an empty cell keeps its place, which it cannot between blanks.
  bool shows_gaps = true;
  /// Of a text file: all of it.
  std::string_view text;
  /// Of a workbook's sheet: its name, and by line and column the formats that are not plain.
  std::string name;
  std::map<std::pair<int, std::size_t>, CellFormat> formats;
  /// By column, the unit that stood after each of its numbers, as in `4.12 kN`.
  std::map<std::size_t, std::string_view> units_in_cells;
};

/// Empty cells take memory but no room in a file, so one stray value far to the right could ask for gigabytes. Throws
/// InputError if there are more than ten million cells, and less than one in a hundred is filled.
void refuse_empty_expanse(std::size_t cells, std::size_t filled, const Location& where);

/// The known unit of a cell such as `4.12 kN`, or nothing.
[[nodiscard]] std::string_view unit_after_number(std::string_view cell);

/// Moves the unit that most cells of a column end with into `units_in_cells`, so that they are numbers.
void take_units_out_of_cells(Sheet& sheet);

/// Splits decoded_text at the separator, or else at tabs, semicolons, commas, bars or blanks, whichever makes rows of
/// numbers.
[[nodiscard]] Sheet split_delimited(std::string_view text, std::optional<char> separator);

}  // namespace mesofit::labdata
