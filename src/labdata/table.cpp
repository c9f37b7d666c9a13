#include "labdata/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/files.hpp"
#include "core/text.hpp"
#include "labdata/decoding.hpp"
#include "labdata/layout.hpp"
#include "labdata/numbers.hpp"
#include "labdata/units.hpp"

namespace mesofit::labdata {
namespace {

std::optional<char> decimal_mark_in(const Layout& layout, std::size_t column) {
  for (const Row* row : layout.rows) {
    if (const auto mark = proven_decimal_mark(row->cell(column))) {
      return mark;
    }
  }
  return std::nullopt;
}

/// A column that does not prove its own mark follows the first one that does.
std::vector<char> decimal_marks(const Layout& layout) {
  std::vector<std::optional<char>> proven;
  std::optional<char> usual;
  for (std::size_t column = 0; column < layout.headings.size(); ++column) {
    proven.push_back(decimal_mark_in(layout, column));
    usual = usual ? usual : proven.back();
  }
  std::vector<char> marks(proven.size());
  std::ranges::transform(proven, marks.begin(), [&](auto mark) { return mark.value_or(usual.value_or('.')); });
  return marks;
}

InputError cell_error(std::string_view cell, const Location& where) {
  if (cell.empty()) {
    return {where, "the value is missing", "fill it in, or delete the row"};
  }
  if (proven_decimal_mark(cell)) {
    return {where, fmt::format("\"{}\" has another decimal mark than the numbers above it", cell),
            "use points or commas throughout"};
  }
  if (is_number(cell)) {
    return {where, fmt::format("the mark in \"{}\" may be a decimal mark or separate thousands", cell),
            "save the file with decimal points and without thousands separators"};
  }
  return {where, fmt::format("\"{:.40}\" is not a finite number", cell),
          "correct it, delete the row, or start the line with #"};
}

Column read_column(const Layout& layout, std::size_t index, char decimal_mark, const std::string& file) {
  const std::string& heading = layout.headings[index];
  const HeadingParts parts = split_heading(heading);
  Column column{.heading = heading, .name = parts.name, .unit = parts.unit};
  for (const Row* row : layout.rows) {
    const std::optional<double> value = parse_number(row->cell(index), decimal_mark);
    if (!value) {
      column.values.clear();
      column.defect = cell_error(row->cell(index),
                                 {file, row->line, heading.empty() ? fmt::format("column {}", index + 1) : heading});
      break;
    }
    column.values.push_back(*value);
  }
  return column;
}

/// The numbers of the columns that fit best: by heading before name, and in the same letter case before any.
std::vector<int> numbers_named(std::span<const Column> columns, const std::string& name) {
  std::vector<int> numbers;
  for (const bool any_case : {false, true}) {
    for (const auto label : {&Column::heading, &Column::name}) {
      for (int index = 0; index < columns.size(); ++index) {
        const std::string& text = columns[index].*label;
        if (!text.empty() && (any_case ? lower_case(text) == lower_case(name) : text == name)) {
          numbers.push_back(index + 1);
        }
      }
      if (!numbers.empty()) {
        return numbers;
      }
    }
  }
  return numbers;
}

int number_named(const Table& table, const std::string& name) {
  const std::vector<int> numbers = numbers_named(table.columns, name);
  const Location where = table.top();
  if (numbers.size() > 1) {
    throw InputError(where, fmt::format("columns {} are each named \"{}\"", fmt::join(numbers, " and "), name),
                     "choose one by its number, or rename the others");
  }
  if (numbers.empty() && table.header_line == 0) {
    throw InputError(where, fmt::format("there is no header, and so no column \"{}\"", name),
                     "add a line of names, or choose the columns by their numbers");
  }
  if (numbers.empty()) {
    std::vector<std::string> names;
    std::ranges::transform(table.columns, std::back_inserter(names), &Column::name);
    std::erase(names, "");
    throw InputError(where, fmt::format("there is no column \"{}\"", name), suggestion(name, names));
  }
  return numbers[0];
}

}  // namespace

bool Table::has(const std::string& name) const {
  return !numbers_named(columns, name).empty();
}

const Column& Table::column(const ColumnChoice& choice) const {
  const auto* name = std::get_if<std::string>(&choice);
  const int number = name != nullptr ? number_named(*this, *name) : std::get<int>(choice);
  if (number < 1 || number > std::ssize(columns)) {
    throw InputError(top(), fmt::format("there is no column {}", number),
                     fmt::format("the columns are numbered from 1 to {}", columns.size()));
  }
  const Column& chosen = columns[number - 1];
  if (chosen.defect) {
    throw InputError(*chosen.defect);
  }
  return chosen;
}

Table read_table(const std::filesystem::path& path, const Location& named_at) {
  Table table{.file = path.string()};
  const std::string text = decoded_text(read_input_file(path, named_at), table.file, table.notices);
  const Sheet sheet = split_delimited(text);
  const Layout layout = find_layout(sheet, table.file, table.notices);

  table.header_line = layout.header_line;
  std::ranges::transform(layout.rows, std::back_inserter(table.lines), &Row::line);
  for (const char mark : decimal_marks(layout)) {
    table.columns.push_back(read_column(layout, table.columns.size(), mark, table.file));
  }
  return table;
}

}  // namespace mesofit::labdata
