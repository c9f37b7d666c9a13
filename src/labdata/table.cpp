#include "labdata/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "core/files.hpp"
#include "core/text.hpp"
#include "labdata/decoding.hpp"
#include "labdata/numbers.hpp"
#include "labdata/table_choice.hpp"
#include "labdata/units.hpp"
#include "labdata/workbook.hpp"

namespace mesofit::labdata {
namespace {

/// Values under no heading make columns of their own only where nothing can have split a number.
void check_widths(Layout& layout, const std::string& file) {
  const bool is_workbook = !layout.sheet->name.empty();
  if (!layout.sheet->shows_gaps && layout.units > 0 && layout.units < layout.headings.size()) {
    throw InputError({file, layout.header_line},
                     fmt::format("the {} units below this header could belong to any of its {} columns", layout.units,
                                 layout.headings.size()),
                     "write - for a column that has no unit");
  }
  std::size_t filled = 0;
  for (const Row* row : layout.rows) {
    const std::size_t width = layout.headings.size();
    const std::size_t cells = row->cells.size();
    filled += cells - std::ranges::count_if(row->cells, &std::string_view::empty);
    if (cells > width && is_workbook) {
      layout.headings.resize(cells);
    } else if (cells > width || (cells < width && !layout.sheet->shows_gaps)) {
      throw InputError({file, row->line},
                       fmt::format("this row has {} cell{}, but line {} has {}", cells, cells == 1 ? "" : "s",
                                   layout.header_line > 0 ? layout.header_line : layout.rows[0]->line, width),
                       "give each column one heading and one value a row, start a remark with #, and use semicolons "
                       "between numbers with decimal commas");
    }
  }
  refuse_empty_expanse(layout.rows.size() * layout.headings.size(), filled, {file, layout.header_line});
}

std::optional<char> decimal_mark_in(const Layout& layout, std::size_t column) {
  for (const Row* row : layout.rows) {
    if (const auto mark = proven_decimal_mark(row->cell(column))) {
      return mark;
    }
  }
  return std::nullopt;
}

/// As in `950` and `1.250`, where the values without a point would else stand far above all that have one.
bool may_have_thousands(const Layout& layout, std::size_t column) {
  std::array<double, 2> largest{};
  for (const Row* row : layout.rows) {
    const std::string_view cell = row->cell(column);
    double& of_its_kind = largest[cell.find('.') == std::string_view::npos ? 0 : 1];
    of_its_kind = std::max(of_its_kind, std::abs(parse_number(cell, '.').value_or(0)));
  }
  return largest[1] > 0 && largest[0] < 1000 && largest[0] > 10 * largest[1];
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
  for (std::size_t column = 0; column < marks.size(); ++column) {
    marks[column] = usual ? proven[column].value_or(*usual) : may_have_thousands(layout, column) ? ',' : '.';
  }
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
            R"(say which is the decimal mark, with decimal = "." or "," (--decimal))"};
  }
  return {where, fmt::format("\"{:.40}\" is not a finite number", cell),
          is_missing_value(cell)
              ? R"(correct it, delete the row, or leave such rows out with missing = "skip" (--missing skip))"
              : "correct it, delete the row, or start the line with #"};
}

void note_defect(std::string_view cell, const Location& where, Column& column) {
  const auto note = [&](std::optional<InputError>& defect) {
    if (!defect) {
      defect = cell_error(cell, where);
    }
  };
  note(column.defect);
  if (!cell.empty()) {
    note(column.defect_but_gaps);
    if (!is_missing_value(cell)) {
      note(column.defect_but_missing);
    }
    column.is_text = column.is_text && !is_number(cell);
  }
}

void read_columns(const Layout& layout, std::optional<char> given_mark, Table& table) {
  const std::vector<char> marks = given_mark ? std::vector(layout.headings.size(), *given_mark) : decimal_marks(layout);
  std::vector<Location> places;
  for (const std::string& heading : layout.headings) {
    const HeadingParts parts = split_heading(heading);
    const bool is_ratio = parts.unit == "%" && layout.sheet->percent_columns.contains(table.columns.size());
    table.columns.push_back({.heading = heading, .name = parts.name, .unit = is_ratio ? "-" : parts.unit});
    table.columns.back().values.reserve(layout.rows.size());
    places.push_back({table.file, 0, heading.empty() ? fmt::format("column {}", table.columns.size()) : heading});
  }
  for (const Row* row : layout.rows) {
    for (std::size_t index = 0; index < marks.size(); ++index) {
      Column& column = table.columns[index];
      const std::optional<double> value = parse_number(row->cell(index), marks[index], given_mark.has_value());
      column.values.push_back(value.value_or(NAN));
      column.is_text = column.is_text && !value;
      if (!value) {
        places[index].line = row->line;
        note_defect(row->cell(index), places[index], column);
      }
    }
  }
}

/// Whether nearly all its travel is towards zero, and it ends near there.
bool returns_to_zero(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.size() < 3) {
    return false;
  }
  // Coarse steps, so that jitter adds no travel.
  const std::size_t stride = values.size() / 50 + 1;
  double travel = 0;
  for (std::size_t i = stride; i < values.size(); i += stride) {
    travel += std::abs(values[i] - values[i - stride]);
  }
  return std::abs(values.back()) < 0.25 * std::abs(values.front()) &&
         std::abs(values.back() - values.front()) > 0.3 * travel &&
         std::abs(values.front()) >
             0.5 * std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

bool is_time(const Column& column) {
  const auto unit = find_unit(column.unit);
  return !column.defect && ((unit && unit->base == "s") || case_folded(column.name) == "time");
}

/// The numbers of the columns that fit best: by heading before name, and in the same letter case before any.
std::vector<int> numbers_named(std::span<const Column> columns, const std::string& name) {
  std::vector<int> numbers;
  for (const bool any_case : {false, true}) {
    for (const auto label : {&Column::heading, &Column::name}) {
      for (int index = 0; index < columns.size(); ++index) {
        const std::string& text = columns[index].*label;
        if (!text.empty() && (any_case ? case_folded(text) == case_folded(name) : text == name)) {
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

int Table::number_of(const ColumnChoice& choice) const {
  const auto* name = std::get_if<std::string>(&choice);
  const int number = name != nullptr ? number_named(*this, *name) : std::get<int>(choice);
  if (number < 1 || number > std::ssize(columns)) {
    throw InputError(top(), fmt::format("there is no column {}", number),
                     fmt::format("the columns are numbered from 1 to {}", columns.size()));
  }
  return number;
}

const Column& Table::column(const ColumnChoice& choice, Tolerating tolerating) const {
  const Column& chosen = columns[number_of(choice) - 1];
  const std::optional<InputError>& defect = tolerating == Tolerating::nothing || chosen.is_text ? chosen.defect
                                            : tolerating == Tolerating::empty_cells             ? chosen.defect_but_gaps
                                                                                    : chosen.defect_but_missing;
  if (defect) {
    throw InputError(*defect);
  }
  return chosen;
}

void Table::put_in_order(const ColumnChoice& x, std::optional<bool> runs_backwards) {
  const auto time = std::ranges::find_if(columns, is_time);
  const bool seems_so = time != columns.end() ? time->values.back() < time->values.front() &&
                                                    std::ranges::is_sorted(time->values, std::greater())
                                              : returns_to_zero(columns[number_of(x) - 1].values);
  if (!runs_backwards.value_or(seems_so)) {
    return;
  }
  std::ranges::reverse(lines);
  for (Column& column : columns) {
    std::ranges::reverse(column.values);
  }
  notices.push_back(fmt::format("The rows of {} run backwards, and were reversed{}.", file,
                                runs_backwards ? "" : R"(; rows = "forwards" keeps them)"));
}

void Table::drop_rows_with_gaps(const std::vector<std::vector<double>*>& values) {
  std::size_t kept = 0;
  int first_gap = 0;
  for (std::size_t row = 0; row < lines.size(); ++row) {
    if (std::ranges::any_of(values, [row](const std::vector<double>* column) { return std::isnan((*column)[row]); })) {
      first_gap = first_gap > 0 ? first_gap : lines[row];
      continue;
    }
    for (std::vector<double>* column : values) {
      (*column)[kept] = (*column)[row];
    }
    lines[kept++] = lines[row];
  }
  if (kept == 0) {
    throw InputError(top(), "no row has a number in each of the chosen columns", "choose others");
  }
  if (kept < lines.size()) {
    notices.push_back(fmt::format("{} of the {} rows of {} lack a value and were left out, first in line {}.",
                                  lines.size() - kept, lines.size(), file, first_gap));
  }
  lines.resize(kept);
  for (std::vector<double>* column : values) {
    column->resize(kept);
  }
}

void Table::note_conversion(const Column& column, const Unit& unit) {
  if (unit.factor != 1) {
    notices.push_back(fmt::format("\"{}\" in {} was converted from {} to {}.", column.heading, file, column.unit,
                                  unit.base == "1" ? "a plain ratio" : unit.base));
  }
}

double Table::conversion_of(const Column& column, const std::string& channel, const std::string& wanted,
                            bool has_scale) {
  if (column.unit.empty()) {
    return 1;
  }
  const std::optional<Unit> unit = find_unit(column.unit);
  if (!unit && (wanted.empty() || has_scale)) {
    notices.push_back(
        fmt::format(R"(The unit of "{}" in {} is not known, and was not converted.)", column.heading, file));
    return 1;
  }
  const Location where{file, header_line, column.heading};
  if (!unit) {
    throw InputError(where, fmt::format("the unit \"{}\" is not known", column.unit),
                     fmt::format("use one of {}, or give the factor with the key scale", symbols_of(wanted)));
  }
  if (!wanted.empty() && unit->base != wanted) {
    throw InputError(where, fmt::format("\"{}\" is not a unit of {}", column.unit, channel),
                     fmt::format("choose another column with the key columns, or use one of {}", symbols_of(wanted)));
  }
  note_conversion(column, *unit);
  return unit->factor;
}

std::vector<double> Table::values(const ColumnChoice& choice, const std::string& channel, const std::string& wanted,
                                  std::optional<double> scale, Tolerating tolerating) {
  const Column& chosen = column(choice, skips_missing ? Tolerating::missing_values : tolerating);
  const double factor = conversion_of(chosen, channel, wanted, scale.has_value()) * scale.value_or(1);
  std::vector<double> result = chosen.values;
  for (std::size_t row = 0; row < result.size(); ++row) {
    result[row] *= factor;
    if (std::isinf(result[row])) {
      throw InputError({file, lines[row], chosen.heading},
                       fmt::format("{:g} times {:g} is not a finite number", chosen.values[row], factor),
                       "check the value, its unit and its scale");
    }
  }
  return result;
}

Table read_table(const std::filesystem::path& path, const Location& named_at, const Dialect& dialect,
                 const std::vector<std::string>& names) {
  Table table{.file = path.string(), .skips_missing = dialect.skips_missing};
  std::string bytes = read_input_file(path, named_at);
  Workbook workbook;
  if (is_workbook(bytes)) {
    workbook = read_workbook(bytes, table.file);
  } else {
    workbook.texts.push_back(decoded_text(std::move(bytes), dialect.encoding, table.file, table.notices));
    workbook.sheets.push_back(split_delimited(workbook.texts[0], dialect.separator));
  }
  Layout layout = choose_table(workbook.sheets, dialect, names, table.file, table.notices);
  check_widths(layout, table.file);

  table.header_line = layout.header_line;
  std::ranges::transform(layout.rows, std::back_inserter(table.lines), &Row::line);
  read_columns(layout, dialect.decimal_mark, table);
  return table;
}

}  // namespace mesofit::labdata
