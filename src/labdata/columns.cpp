#include "labdata/columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"
#include "labdata/heading.hpp"
#include "labdata/markers.hpp"
#include "labdata/numbers.hpp"
#include "labdata/preamble.hpp"
#include "labdata/row_kinds.hpp"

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
    if (usual) {
      marks[column] = proven[column].value_or(*usual);
    } else {
      marks[column] = may_have_thousands(layout, column) ? ',' : '.';
    }
  }
  return marks;
}

/// What is known of a cell that has no number.
struct BadCell {
  std::string_view text;
  char decimal_mark;
  bool is_in_workbook;
  const Location& where;
};

InputError cell_error(const BadCell& bad) {
  const auto& [cell, decimal_mark, is_in_workbook, where] = bad;
  if (cell.empty()) {
    return {where, "the value is missing", "fill it in, or delete the row"};
  }
  if (proven_decimal_mark(cell)) {
    return {where, fmt::format(R"("{}" has another decimal mark than the "{}" of its column)", cell, decimal_mark),
            "use points or commas throughout, and correct the key decimal if it is given"};
  }
  if (is_number(cell) && std::ranges::count(cell, decimal_mark) > 1) {
    return {where, fmt::format("\"{}\" has two marks or more, and a number has one decimal mark", cell),
            "export the file anew: a spreadsheet with another decimal mark spoils numbers in this way"};
  }
  if (is_number(cell)) {
    return {where, fmt::format("the mark in \"{}\" may be a decimal mark or separate thousands", cell),
            R"(say which is the decimal mark, with decimal = "." or "," (--decimal))"};
  }
  const std::string cause = fmt::format("\"{:.40}\" is not a finite number", cell);
  if (is_missing_value(cell)) {
    return {where, cause,
            R"(correct it, delete the row, or leave such rows out with missing = "skip" (--missing skip))"};
  }
  return {where, cause,
          is_in_workbook ? "correct it, or delete the row" : "correct it, delete the row, or start the line with #"};
}

void note_defect(const BadCell& bad, Column& column) {
  const std::string_view cell = bad.text;
  const auto note = [&](std::optional<InputError>& defect) {
    if (!defect) {
      defect = cell_error(bad);
    }
  };
  note(column.defect);
  if (!cell.empty()) {
    note(column.defect_but_gaps);
    if (!is_missing_value(cell)) {
      note(column.defect_but_missing);
    }
    column.is_text = column.is_text && !is_number(cell);
    column.words += is_text(cell) ? 1 : 0;
  }
}

Location place_of_column(const Table& table, std::size_t index) {
  const std::string& heading = table.columns[index].heading;
  return {table.file, 0, heading.empty() ? fmt::format("column {}", index + 1) : heading};
}

/// Spreadsheets and pandas write flags as words. Elsewhere than under `valid`, `isValid` and the like, they are text.
std::optional<double> flag_in(std::string_view cell, const Column& column) {
  const std::string word = lower_case(cell);
  if ((word != "true" && word != "false") || !lower_case(column.name).ends_with("valid")) {
    return std::nullopt;
  }
  return word == "true" ? 1 : 0;
}

void read_numbers(const Layout& layout, std::optional<char> given_mark, Table& table) {
  const std::vector<char> marks = given_mark ? std::vector(layout.headings.size(), *given_mark) : decimal_marks(layout);
  std::vector<Location> places;
  for (const std::string& heading : layout.headings) {
    const HeadingParts parts = split_heading(heading);
    table.columns.push_back({.heading = heading, .name = parts.name, .unit = parts.unit});
    table.columns.back().values.reserve(layout.rows.size());
    places.push_back(place_of_column(table, places.size()));
  }
  for (const Row* row : layout.rows) {
    for (std::size_t index = 0; index < marks.size(); ++index) {
      Column& column = table.columns[index];
      std::optional<double> value = parse_number(row->cell(index), marks[index], given_mark.has_value());
      if (!value) {
        value = flag_in(row->cell(index), column);
      }
      column.values.push_back(value.value_or(NAN));
      column.is_text = column.is_text && !value;
      if (!value) {
        places[index].line = row->line;
        note_defect({row->cell(index), marks[index], !layout.sheet->name.empty(), places[index]}, column);
      }
    }
  }
}

/// In a header of nothing but units, such as `m;N`, even a single letter is one.
void take_header_for_units(Table& table) {
  const auto is_just_a_unit = [](const Column& column) {
    const bool is_capital_of_a_name = column.heading == "S" || column.heading == "M" || column.heading == "n";
    return is_unit(column.heading) && !is_number(column.heading) && !is_capital_of_a_name;
  };
  const auto is_convertible = [](const Column& column) {
    const std::optional<Unit> unit = find_unit(column.heading);
    return unit && unit->base != "s";
  };
  if (std::ranges::all_of(table.columns, is_just_a_unit) && std::ranges::any_of(table.columns, is_convertible)) {
    for (Column& column : table.columns) {
      column.name = column.unit = column.heading;
    }
  }
}

/// The unit that a logger writes into a column of its own, after each value.
std::string_view unit_in_next_column(const Layout& layout, std::size_t column) {
  const std::string_view unit = layout.rows[0]->cell(column + 1);
  const auto has_it = [&](const Row* row) { return row->cell(column + 1) == unit; };
  const bool is_one = is_text(unit) && (is_unmistakable_unit(unit) || (unit.size() > 1 && find_unit(unit)));
  return is_one && std::ranges::all_of(layout.rows, has_it) ? unit : std::string_view();
}

/// Gives a column of a workbook the values and the unit that its cells show.
void apply_formats(const Layout& layout, std::size_t index, Column& column) {
  constexpr double seconds_a_day = 86400;
  std::vector<std::pair<double*, const CellFormat*>> formatted;
  for (std::size_t row = 0; row < layout.rows.size() && !layout.sheet->formats.empty(); ++row) {
    const auto format = layout.sheet->formats.find({layout.rows[row]->line, index});
    if (format != layout.sheet->formats.end() && !std::isnan(column.values[row])) {
      formatted.emplace_back(&column.values[row], &format->second);
    }
  }
  const auto is_percent = [](const auto& cell) { return cell.second->kind == CellFormat::Kind::percent; };
  const auto numbers = std::ranges::count_if(column.values, [](double value) { return !std::isnan(value); });
  const std::optional<Unit> unit = find_unit(column.unit);
  const bool is_of_ratios = unit && unit->base == "1";
  if (is_of_ratios && numbers > 0 && std::ranges::count_if(formatted, is_percent) == numbers) {
    column.unit = "-";
    return;
  }
  const double first_day = formatted.empty() ? 0 : std::floor(*formatted[0].first);
  for (const auto& [value, format] : formatted) {
    if (format->kind == CellFormat::Kind::percent) {
      *value /= is_of_ratios ? unit->factor : 1;
    } else if (format->kind == CellFormat::Kind::plain) {
      column.unit = format->unit.empty() ? column.unit : std::string(format->unit);
      *value /= column.unit.empty() ? 1 : format->divisor;
    } else {
      // A day's fraction is no round number, and beside a date it holds no more than microseconds.
      const double days = *value - (format->kind == CellFormat::Kind::time_of_day ? first_day : 0);
      *value = std::round(days * seconds_a_day * 1e5) / 1e5;
      column.unit = "s";
    }
  }
}

/// What stands in a column's cells counts before its heading, and that before the preamble.
void find_unit_of_column(const Layout& layout, const Preamble& preamble, std::size_t index, Column& column) {
  if (const auto own = layout.sheet->units_in_cells.find(index); own != layout.sheet->units_in_cells.end()) {
    column.unit = own->second;
  }
  if (column.unit.empty() && !column.is_text) {
    column.unit = unit_in_next_column(layout, index);
  }
  const auto stated = preamble.units_of_columns.find(index);
  if (column.unit.empty() && stated != preamble.units_of_columns.end()) {
    column.unit = split_heading(with_unit("", stated->second.symbol)).unit;
    column.unit_line = stated->second.line;
  }
  apply_formats(layout, index, column);
}

void take_out_markers(const Layout& layout, const Preamble& preamble, std::size_t index, Table& table) {
  Column& column = table.columns[index];
  const std::vector<std::size_t> rows = rows_with_markers(column.values, preamble.markers);
  if (rows.empty()) {
    return;
  }
  constexpr std::size_t most_listed = 5;
  std::vector<int> lines;
  for (const std::size_t row : rows) {
    column.values[row] = NAN;
    lines.push_back(table.lines[row]);
  }
  const std::string_view marker = layout.rows[rows[0]]->cell(index);
  Location where = place_of_column(table, index);
  where.line = lines[0];
  column.marker_notice =
      fmt::format("In {}, \"{}\" has {}, which marks an overflow or an invalid value, in line{} {}{}; it was left out.",
                  table.file, where.key, marker, lines.size() == 1 ? "" : "s",
                  fmt::join(std::span(lines).first(std::min(lines.size(), most_listed)), ", "),
                  lines.size() > most_listed ? fmt::format(" and {} more", lines.size() - most_listed) : "");
  if (!column.defect || column.defect->where().line > where.line) {
    column.defect = InputError(where, fmt::format("{} marks an overflow or an invalid value", marker),
                               R"(correct it, delete the row, or leave such rows out with missing = "skip")");
  }
}

}  // namespace

void read_columns(const Layout& layout, std::optional<char> decimal_mark, Table& table) {
  table.header_line = layout.header_line;
  std::ranges::transform(layout.rows, std::back_inserter(table.lines), &Row::line);
  read_numbers(layout, decimal_mark, table);
  take_header_for_units(table);
  Preamble preamble = read_preamble(layout);
  for (std::size_t index = 0; index < table.columns.size(); ++index) {
    take_out_markers(layout, preamble, index, table);
    find_unit_of_column(layout, preamble, index, table.columns[index]);
  }
  if (layout.serial_numbers_line > 0) {
    table.notices.push_back(
        fmt::format("Line {} of {} was taken for the channels' serial numbers, and left out. If it is a measurement, "
                    "write one of its numbers with a decimal mark.",
                    layout.serial_numbers_line, table.file));
  }
  if (layout.possible_units_line > 0) {
    table.notices.push_back(
        fmt::format("The words in line {} of {} are no known units, and were taken for descriptions. If they are "
                    "units, give their factors with the key scale.",
                    layout.possible_units_line, table.file));
  }
  if (!preamble.lines_with_factors.empty()) {
    table.notices.push_back(
        fmt::format("Line {} of {} states a factor. The values are taken to include it; if they do not, give it with "
                    "the key scale.",
                    preamble.lines_with_factors[0], table.file));
  }
  table.units_of_quantities = std::move(preamble.units_of_quantities);
  table.unplaced_units = std::move(preamble.unplaced);
}

}  // namespace mesofit::labdata
