#include "labdata/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "core/files.hpp"
#include "core/text.hpp"
#include "labdata/aligned_header.hpp"
#include "labdata/closing_rows.hpp"
#include "labdata/columns.hpp"
#include "labdata/decoding.hpp"
#include "labdata/heading.hpp"
#include "labdata/numbers.hpp"
#include "labdata/row_kinds.hpp"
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
  return !column.defect && is_of_time(column.name, column.unit);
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

void add_once(const std::string& notice, std::vector<std::string>& notices) {
  if (std::ranges::count(notices, notice) == 0) {
    notices.push_back(notice);
  }
}

/// A heading that is just the channel's name has no unit, though it may look so, as a parameter `kn` does.
StatedUnit unit_of(const Table& table, const Column& column, const std::string& channel, const std::string& wanted) {
  const bool is_bare_name = column.heading == channel && column.name == channel;
  if (is_bare_name && !column.unit.empty() && channel.ends_with(column.unit) && column.unit_line == 0) {
    return {};
  }
  if (column.unit.empty() && table.units_of_quantities.contains(wanted)) {
    return table.units_of_quantities.at(wanted);
  }
  return {column.unit, column.unit_line};
}

/// For a column without a unit: any of them might have been meant for it.
void note_unplaced_units(const Table& table, const std::string& wanted, std::vector<std::string>& notices) {
  std::vector<StatedUnit> unplaced = table.unplaced_units;
  for (const auto& [base, stated] : table.units_of_quantities) {
    if (const auto unit = find_unit(stated.symbol); wanted.empty() && (!unit || unit->factor != 1)) {
      const auto has_it = [&own = stated](const Column& column) { return column.unit == own.symbol; };
      if (std::ranges::none_of(table.columns, has_it)) {
        unplaced.push_back(stated);
      }
    }
  }
  for (const StatedUnit& stated : unplaced) {
    add_once(
        fmt::format("Line {} of {} states \"{:.60}\", but it is not clear for which column, so it was not applied. "
                    "If it should be, put it into the heading or give the key scale.",
                    stated.line, table.file, stated.symbol),
        notices);
  }
}

std::string conversion_in_words(const std::string& symbol, const Unit& unit) {
  if (unit.base.empty()) {
    return fmt::format("multiplied by {:g}", unit.factor);
  }
  return fmt::format("converted from {} to {}", symbol, unit.base == "1" ? "a plain ratio" : unit.base);
}

/// Whether the values go further above the first one than below it.
bool goes_upwards(std::span<const double> values) {
  const auto first = std::ranges::find_if(values, [](double value) { return !std::isnan(value); });
  double furthest = 0;
  for (auto value = first; value != values.end(); ++value) {
    furthest = std::abs(*value - *first) > std::abs(furthest) ? *value - *first : furthest;
  }
  return furthest >= 0;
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
  const auto& tolerant = tolerating == Tolerating::empty_cells ? chosen.defect_but_gaps : chosen.defect_but_missing;
  const std::optional<InputError>& defect =
      tolerating == Tolerating::nothing || chosen.is_text ? chosen.defect : tolerant;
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

double Table::conversion_of(const Column& column, const std::string& channel, const std::string& wanted,
                            std::optional<double> scale) {
  if (!column.marker_notice.empty()) {
    add_once(column.marker_notice, notices);
  }
  const StatedUnit stated = unit_of(*this, column, channel, wanted);
  if (stated.symbol.empty()) {
    note_unplaced_units(*this, wanted, notices);
    if (!scale && mentions_unit(column.heading)) {
      notices.push_back(fmt::format(
          "The brackets of \"{}\" in {} were not taken for its unit. If they are, give the factor with the key scale.",
          column.heading, file));
    }
    return scale.value_or(1);
  }
  const std::optional<Unit> unit = find_unit(stated.symbol);
  const std::string label =
      column.heading.empty() ? fmt::format("column {}", &column - columns.data() + 1) : column.heading;
  const Location where{file, stated.line > 0 ? stated.line : top().line, label};
  // `Strain (x1000)` may as well hold strains that have been multiplied.
  if (!unit || (unit->base.empty() && unit->factor > 1 && wanted == "1")) {
    if (!wanted.empty() && !scale) {
      throw InputError(where, fmt::format("the unit \"{}\" is not known", stated.symbol),
                       fmt::format("use one of {}, or give the factor with the key scale", symbols_of(wanted)));
    }
    const bool is_in_heading = label.find(stated.symbol) != std::string::npos;
    notices.push_back(fmt::format(R"(The unit of "{}" in {} is not known, and was not converted.)",
                                  is_in_heading ? label : with_unit(label, stated.symbol), file));
    return scale.value_or(1);
  }
  if (!wanted.empty() && !unit->base.empty() && unit->base != wanted) {
    throw InputError(where, fmt::format("\"{}\" is not a unit of {}", stated.symbol, channel),
                     fmt::format("choose another column with the key columns, or use one of {}", symbols_of(wanted)));
  }
  if (unit->factor == 1) {
    return scale.value_or(1);
  }
  // The user may have rounded, as to 0.0098 for a gram-force.
  constexpr double rounding = 0.025;
  if (scale && !wanted.empty() && std::abs(std::abs(*scale) / unit->factor - 1) < rounding) {
    notices.push_back(
        fmt::format(R"(The scale of "{}" in {} converts it from {}, so that was not done a second time. )"
                    "If both factors are meant, write the unit as [{}], and give their product as the scale.",
                    label, file, stated.symbol, unit->base.empty() ? wanted : unit->base));
    return *scale;
  }
  notices.push_back(fmt::format("\"{}\" in {} was {}{}.", label, file, conversion_in_words(stated.symbol, *unit),
                                stated.line > 0 ? fmt::format(", as line {} states", stated.line) : ""));
  return unit->factor * scale.value_or(1);
}

std::vector<double> Table::values(const ColumnSum& choice, const std::string& channel, const std::string& wanted,
                                  std::optional<double> scale, Tolerating tolerating) {
  std::vector<double> result;
  std::set<int> numbers;
  std::set<bool> signs;
  for (const ColumnChoice& member : choice.members) {
    const Column& chosen = column(member, skips_missing ? Tolerating::missing_values : tolerating);
    if (!numbers.insert(number_of(member)).second) {
      throw InputError(top(), fmt::format("column {} would count twice in {}", number_of(member), channel),
                       "name each column once");
    }
    const double factor = conversion_of(chosen, channel, wanted, scale) /
                          (choice.is_mean ? static_cast<double>(choice.members.size()) : 1);
    const bool is_first = result.empty();
    result.resize(chosen.values.size());
    for (std::size_t row = 0; row < result.size(); ++row) {
      result[row] = is_first ? factor * chosen.values[row] : result[row] + factor * chosen.values[row];
      if (std::isinf(result[row])) {
        throw InputError({file, lines[row], chosen.heading},
                         fmt::format("{:g} times {:g} is not a finite number", chosen.values[row], factor),
                         "check the value, its unit and its scale");
      }
    }
    signs.insert(goes_upwards(chosen.values));
  }
  if (signs.size() > 1) {
    notices.push_back(fmt::format(
        "The columns {} of {} move in opposite directions, so they partly cancel in {}. Check that none is mounted the "
        "other way round.",
        fmt::join(numbers, ", "), file, channel));
  }
  return result;
}

void ColumnSum::add_names_to(std::vector<std::string>& names) const {
  for (const ColumnChoice& member : members) {
    if (const auto* name = std::get_if<std::string>(&member); name != nullptr && !name->empty()) {
      names.push_back(*name);
    }
  }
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
    join_aligned_headings(workbook.sheets[0], workbook.texts);
  }
  std::ranges::for_each(workbook.sheets, take_units_out_of_cells);
  Layout layout = choose_table(workbook.sheets, dialect, names, table.file, table.notices);
  check_widths(layout, table.file);
  check_closing_rows(layout, table.file, table.notices);
  read_columns(layout, dialect.decimal_mark, table);
  return table;
}

}  // namespace mesofit::labdata
