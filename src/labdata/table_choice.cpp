#include "labdata/table_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "labdata/decoding.hpp"
#include "labdata/numbers.hpp"

namespace mesofit::labdata {
namespace {

double rough_value(const Row* row, std::size_t column) {
  return parse_number(row->cell(column), '.').value_or(parse_number(row->cell(column), ',').value_or(NAN));
}

/// Whether a column that has gone one way in the first table begins the second back near its start.
bool starts_anew(const Layout& before, const Layout& after) {
  for (std::size_t column = 0; column < before.headings.size(); ++column) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const Row* row : before.rows) {
      low = std::fmin(low, rough_value(row, column));
      high = std::fmax(high, rough_value(row, column));
    }
    const double first = rough_value(before.rows.front(), column);
    const double last = rough_value(before.rows.back(), column);
    const double next = rough_value(after.rows.front(), column);
    if (std::abs(last - first) > 0.9 * (high - low) && std::abs(next - first) < 0.3 * std::abs(last - first)) {
      return true;
    }
  }
  return false;
}

/// Such as the extremes that a machine puts above its table, under the same header.
bool is_summary_beside(const Layout& table, const Layout& longer) {
  constexpr std::size_t most_summary_rows = 3;
  return table.rows.size() <= most_summary_rows && 2 * table.rows.size() <= longer.rows.size();
}

std::span<const Sheet> chosen_sheets(std::span<const Sheet> sheets, const std::string& wanted,
                                     const std::string& file) {
  if (wanted.empty()) {
    return sheets;
  }
  std::vector<std::string> names(sheets.size());
  std::ranges::transform(sheets, names.begin(), &Sheet::name);
  for (const bool by_number : {false, true}) {
    for (std::size_t i = 0; i < sheets.size(); ++i) {
      if (case_folded(by_number ? std::to_string(i + 1) : names[i]) == case_folded(wanted)) {
        return sheets.subspan(i, 1);
      }
    }
  }
  throw InputError({file}, fmt::format("there is no sheet \"{}\"", wanted),
                   names[0].empty() ? "leave it out: this is a text file" : suggestion(wanted, names));
}

/// `lines 12 to 340 of the sheet "Data"`
std::string place_of(const Layout& table) {
  return fmt::format("lines {} to {}{}", table.rows.front()->line, table.rows.back()->line,
                     table.sheet->name.empty() ? "" : fmt::format(" of the sheet \"{}\"", table.sheet->name));
}

std::vector<Layout> all_tables(std::span<const Sheet> sheets, bool joins_all, std::span<const std::string> names) {
  std::vector<Layout> tables;
  for (const Sheet& sheet : sheets) {
    const std::vector<Layout> pieces = find_layouts(sheet, names);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const bool is_set_apart =
          i > 0 && pieces[i].header_line != pieces[i - 1].header_line && is_summary_beside(tables.back(), pieces[i]);
      const bool goes_on = i > 0 && pieces[i].headings == pieces[i - 1].headings &&
                           (joins_all || !(is_set_apart || starts_anew(pieces[i - 1], pieces[i])));
      if (goes_on) {
        tables.back().rows.insert(tables.back().rows.end(), pieces[i].rows.begin(), pieces[i].rows.end());
      } else {
        tables.push_back(pieces[i]);
      }
    }
  }
  return tables;
}

/// Their places among `tables`.
std::vector<std::size_t> likely_tables(const std::vector<Layout>& tables, std::span<const std::string> names) {
  constexpr std::size_t least_ratio = 20;
  const bool names_help = std::ranges::any_of(tables, [&](const Layout& table) { return table.has_all(names); });
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < tables.size(); ++place) {
    if (!names_help || tables[place].has_all(names)) {
      places.push_back(place);
    }
  }
  const Layout& longest =
      tables[std::ranges::max(places, {}, [&](std::size_t place) { return tables[place].rows.size(); })];
  std::erase_if(places, [&](std::size_t place) {
    const std::size_t rows = tables[place].rows.size();
    return is_summary_beside(tables[place], longest) ||
           (tables[place].headings != longest.headings && least_ratio * rows <= longest.rows.size());
  });
  return places;
}

[[noreturn]] void refuse_rivals(const std::vector<Layout>& tables, std::span<const std::size_t> rivals,
                                const std::string& file) {
  constexpr std::size_t most_listed = 6;
  std::vector<std::string> places;
  for (const std::size_t rival : rivals.first(std::min(rivals.size(), most_listed))) {
    places.push_back(fmt::format("number {} in {}", rival + 1, place_of(tables[rival])));
  }
  throw InputError(
      {file, tables[rivals[1]].rows[0]->line},
      fmt::format("there are {} tables: {}{}", rivals.size(), fmt::join(places, ", "),
                  rivals.size() > most_listed ? " and more" : ""),
      fmt::format(R"(choose one with table = {0} (--table {0}), or join them with table = "all")", rivals[0] + 1));
}

void note_what_is_left_out(const Layout& table, std::size_t place, std::size_t tables, const std::string& file,
                           std::vector<std::string>& notices) {
  const auto is_outside_header = [&](const Row& row) {
    return !row.is_comment &&
           (table.header_line == 0 || row.line < table.header_line || row.line >= table.rows[0]->line);
  };
  const auto others = std::ranges::count_if(table.sheet->rows, is_outside_header) - std::ssize(table.rows);
  if (tables > 1) {
    notices.push_back(fmt::format("Table {} of the {} in {} was read, in {}; the key table chooses another.", place + 1,
                                  tables, file, place_of(table)));
  } else if (others > 0) {
    notices.push_back(fmt::format("The table of {} is in {}; {} other {} left out.", file, place_of(table), others,
                                  others == 1 ? "line was" : "lines were"));
  }
}

}  // namespace

Layout choose_table(std::span<const Sheet> sheets, const Dialect& dialect, std::span<const std::string> names,
                    const std::string& file, std::vector<std::string>& notices) {
  sheets = chosen_sheets(sheets, dialect.sheet, file);
  std::vector<Layout> tables = all_tables(sheets, dialect.joins_tables, names);
  if (tables.empty()) {
    throw InputError({file, sheets[0].rows.empty() ? 0 : sheets[0].rows.back().line}, "the file has no row of numbers",
                     "give a header and then the values, separated by commas, semicolons, tabs or blanks");
  }
  if (dialect.table > std::ssize(tables)) {
    throw InputError({file}, fmt::format("there is no table {}", *dialect.table),
                     fmt::format("they are numbered from 1 to {}", tables.size()));
  }
  const std::vector<std::size_t> likely =
      dialect.table ? std::vector{static_cast<std::size_t>(*dialect.table - 1)} : likely_tables(tables, names);
  if (likely.size() > 1) {
    refuse_rivals(tables, likely, file);
  }
  note_what_is_left_out(tables[likely[0]], likely[0], tables.size(), file, notices);
  return std::move(tables[likely[0]]);
}

}  // namespace mesofit::labdata
