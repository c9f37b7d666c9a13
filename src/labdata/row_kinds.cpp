#include "labdata/row_kinds.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "labdata/decoding.hpp"
#include "labdata/heading.hpp"
#include "labdata/numbers.hpp"
#include "labdata/units.hpp"

namespace mesofit::labdata {
namespace {

bool has_only_serial_numbers(const Row& row) {
  return std::ranges::all_of(row.cells, [](std::string_view cell) {
    return cell.find_first_not_of("0123456789") == std::string_view::npos || !is_number(cell);
  });
}

bool is_name_with_unit(std::string_view cell) {
  const HeadingParts parts = split_heading(cell);
  return find_unit(parts.unit) && is_text(parts.name) && parts.name != cell;
}

/// Whether the text of `row` stands over the numbers of the row below, as names do. One label before numbers, as in
/// `Size;50;50`, makes no header; and under a header, such a row is a spoiled one of the table.
bool heads_numbers(const Row& row, const Row& below, bool is_under_header) {
  int names = 0;
  int names_with_units = 0;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    if (is_text(row.cells[column]) && is_number(below.cell(column))) {
      ++names;
      names_with_units += is_name_with_unit(row.cells[column]) ? 1 : 0;
    }
  }
  return names_with_units >= 2 || (!is_under_header && names + names_with_units >= 2);
}

/// How the first value of a column goes with the others.
enum class FirstValue {
  /// It is far above them.
  stands_off,
  /// They rise, from a lower value.
  breaks_the_order,
  /// They run one way, and so does the step from it.
  begins_the_order,
  tells_nothing,
};

FirstValue first_value_of(std::span<const Row* const> rows, std::size_t column) {
  // The steps of a series of decades differ by just this much.
  constexpr double least_jump = 10;
  double least_step = HUGE_VAL;
  double greatest_step = -HUGE_VAL;
  for (std::size_t row = 2; row < rows.size(); ++row) {
    const double step = rough_value(*rows[row], column) - rough_value(*rows[row - 1], column);
    least_step = std::fmin(least_step, step);
    greatest_step = std::fmax(greatest_step, step);
  }
  const double largest_step = std::max(greatest_step, -least_step);
  const double first_step = rough_value(*rows[1], column) - rough_value(*rows[0], column);
  if (!(largest_step > 0)) {
    return FirstValue::tells_nothing;
  }
  if (-first_step > least_jump * largest_step) {
    return FirstValue::stands_off;
  }
  if ((least_step >= 0 && first_step > 0) || (greatest_step <= 0 && first_step < 0)) {
    return FirstValue::begins_the_order;
  }
  return least_step >= 0 && first_step < 0 ? FirstValue::breaks_the_order : FirstValue::tells_nothing;
}

}  // namespace

bool is_text(std::string_view cell) {
  return !cell.empty() && !is_number(cell) && !is_missing_value(cell);
}

double rough_value(const Row& row, std::size_t column) {
  const std::optional<double> value = parse_number(row.cell(column), '.');
  return value ? *value : parse_number(row.cell(column), ',').value_or(NAN);
}

bool has_numbers(const Row& row, int wanted) {
  return std::ranges::any_of(row.cells, [&](std::string_view cell) { return is_number(cell) && --wanted == 0; });
}

bool is_text_row(const Row& row) {
  return !has_numbers(row, 1) && std::ranges::any_of(row.cells, is_text);
}

bool is_unit_row(const Row& row) {
  constexpr std::size_t longest_unit = 16;
  // 1 is the unit of a ratio, and some programs write 0 for none.
  const auto is_placeholder = [](std::string_view cell) { return cell == "1" || cell == "0"; };
  if (std::ranges::any_of(row.cells, [&](std::string_view cell) { return !is_placeholder(cell) && is_number(cell); })) {
    return false;
  }
  int balance = 0;
  int placeholders = 0;
  int unmistakable = 0;
  bool has_long_text = false;
  for (const std::string_view cell : row.cells) {
    const std::string plain = in_plain_characters(without_lead_in(cell));
    const bool is_bracketed = plain.starts_with('[') || plain.starts_with('(');
    unmistakable += is_unmistakable_unit(is_bracketed ? split_heading(plain).unit : plain) ? 1 : 0;
    placeholders += is_placeholder(cell) ? 1 : 0;
    if (is_bracketed || is_unit(plain)) {
      ++balance;
    } else if (!cell.empty()) {
      --balance;
      has_long_text |= cell.size() > (cell.find(' ') == std::string_view::npos ? longest_unit : longest_unit / 2);
    }
  }
  // `Width;1;mm` is a setting, and `1;mm;1;kN` a row of a table.
  if (placeholders > 0) {
    return unmistakable > placeholders || (placeholders == 1 && unmistakable > 0 && balance == std::ssize(row.cells));
  }
  return unmistakable > 0 || (is_text_row(row) && balance >= 0 && !has_long_text);
}

bool begins_with_serial_numbers(std::span<const Row* const> rows) {
  constexpr std::size_t least_rows = 4;
  constexpr std::size_t rows_to_try = 1000;
  if (rows.size() < least_rows || !has_only_serial_numbers(*rows[0])) {
    return false;
  }
  rows = rows.first(std::min(rows.size(), rows_to_try));
  std::set<std::string_view> numbers;
  std::multiset<FirstValue> verdicts;
  for (std::size_t column = 0; column < rows[0]->cells.size(); ++column) {
    if (is_number(rows[0]->cells[column])) {
      numbers.insert(rows[0]->cells[column]);
      verdicts.insert(first_value_of(rows, column));
    }
  }
  using enum FirstValue;
  return numbers.size() == verdicts.size() && verdicts.contains(stands_off) && !verdicts.contains(begins_the_order) &&
         2 * verdicts.count(tells_nothing) <= verdicts.size();
}

std::vector<bool> find_text_rows(std::span<const Row* const> rows) {
  std::vector<bool> is_of_text(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    is_of_text[i] = is_text_row(*rows[i]) || is_unit_row(*rows[i]);
  }
  const Row* last_header = nullptr;
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
    const Row& row = *rows[i];
    const Row& below = *rows[i + 1];
    if (is_of_text[i] || row.cells.size() < below.cells.size() ||
        !(has_only_serial_numbers(row) || (is_of_text[i + 1] && is_text(row.cells[0])))) {
      continue;
    }
    const bool is_alike_above = i > 0 && rows[i - 1]->cells.size() == row.cells.size();
    const bool follows_numbers = is_alike_above && !is_of_text[i - 1] && has_numbers(*rows[i - 1], 2) &&
                                 (!is_text(rows[i - 1]->cells[0]) || (!is_of_text[i + 1] && is_text(below.cells[0])));
    const bool is_over_units = is_of_text[i + 1] && 2 * below.cells.size() > row.cells.size() && is_unit_row(below);
    const bool is_repeated = last_header != nullptr && last_header->cells == row.cells;
    if (is_repeated || (!follows_numbers && is_over_units) ||
        (!follows_numbers && row.cells.size() == below.cells.size() &&
         heads_numbers(row, below, is_alike_above && is_of_text[i - 1]))) {
      is_of_text[i] = true;
      last_header = &row;
    }
  }
  return is_of_text;
}

}  // namespace mesofit::labdata
