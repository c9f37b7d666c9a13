#include "labdata/table_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/text.hpp"
#include "labdata/decoding.hpp"
#include "labdata/row_kinds.hpp"

namespace mesofit::labdata {
namespace {

/// Whether a column that has gone one way in the first table begins the second back near its start.
bool starts_anew(const Layout& before, const Layout& after) {
  for (std::size_t column = 0; column < before.headings.size(); ++column) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const Row* row : before.rows) {
      low = std::fmin(low, rough_value(*row, column));
      high = std::fmax(high, rough_value(*row, column));
    }
    const double first = rough_value(*before.rows.front(), column);
    const double last = rough_value(*before.rows.back(), column);
    const double next = rough_value(*after.rows.front(), column);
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

std::vector<Layout> all_tables(std::span<const Sheet> sheets, std::span<const std::string> names) {
  std::vector<Layout> tables;
  for (const Sheet& sheet : sheets) {
    const std::vector<Layout> pieces = find_layouts(sheet, names);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const bool is_set_apart =
          i > 0 && pieces[i].header_line != pieces[i - 1].header_line && is_summary_beside(tables.back(), pieces[i]);
      const bool goes_on = i > 0 && pieces[i].headings == pieces[i - 1].headings && !is_set_apart &&
                           !starts_anew(pieces[i - 1], pieces[i]);
      if (goes_on) {
        tables.back().rows.insert(tables.back().rows.end(), pieces[i].rows.begin(), pieces[i].rows.end());
      } else {
        tables.push_back(pieces[i]);
      }
    }
  }
  return tables;
}

/// A column that runs one way, and the sign of that way.
using ClockColumn = std::pair<std::size_t, double>;

bool runs_with(const ClockColumn& clock, std::span<const Row* const> rows) {
  return std::ranges::is_sorted(rows, {},
                                [&](const Row* row) { return clock.second * rough_value(*row, clock.first); });
}

std::vector<ClockColumn> clocks_of(const Layout& table) {
  std::vector<ClockColumn> clocks;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    const double travel = rough_value(*table.rows.back(), column) - rough_value(*table.rows.front(), column);
    if (const ClockColumn clock{column, std::copysign(1, travel)};
        std::abs(travel) > 0 && runs_with(clock, table.rows)) {
      clocks.push_back(clock);
    }
  }
  return clocks;
}

/// Whether a short table is a block of the record, and not its peaks: then one of the record's clocks runs on through
/// it, from the block before to the one after.
bool carries_on(std::span<const Layout* const> blocks, std::size_t place, std::span<const ClockColumn> clocks) {
  std::vector<const Row*> rows = blocks[place]->rows;
  if (place > 0) {
    rows.insert(rows.begin(), blocks[place - 1]->rows.back());
  }
  if (place + 1 < blocks.size()) {
    rows.push_back(blocks[place + 1]->rows.front());
  }
  return clocks.empty() ||
         std::ranges::any_of(clocks, [&](const ClockColumn& clock) { return runs_with(clock, rows); });
}

/// One table for each header of a sheet, whatever stands between its blocks.
std::vector<Layout> joined_by_header(const std::vector<Layout>& tables) {
  std::vector<std::vector<const Layout*>> groups;
  std::map<std::pair<const Sheet*, std::vector<std::string>>, std::size_t> group_of_header;
  for (const Layout& table : tables) {
    const std::size_t group = group_of_header.try_emplace({table.sheet, table.headings}, groups.size()).first->second;
    groups.resize(group_of_header.size());
    groups[group].push_back(&table);
  }
  std::vector<Layout> joined;
  for (const std::vector<const Layout*>& blocks : groups) {
    const Layout& longest = *std::ranges::max(blocks, {}, [](const Layout* block) { return block->rows.size(); });
    const std::vector<ClockColumn> clocks = clocks_of(longest);
    joined.push_back(*blocks[0]);
    joined.back().rows.clear();
    for (std::size_t place = 0; place < blocks.size(); ++place) {
      if (!is_summary_beside(*blocks[place], longest) || carries_on(blocks, place, clocks)) {
        std::ranges::copy(blocks[place]->rows, std::back_inserter(joined.back().rows));
      }
    }
  }
  return joined;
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

/// The places among `tables` at which some of the `joined` ones begin.
std::vector<std::size_t> first_blocks_of(const std::vector<Layout>& joined, std::vector<std::size_t> places,
                                         const std::vector<Layout>& tables) {
  for (std::size_t& place : places) {
    place = std::ranges::find(tables, joined[place].rows[0], [](const Layout& table) { return table.rows[0]; }) -
            tables.begin();
  }
  return places;
}

[[noreturn]] void refuse_rivals(const std::vector<Layout>& tables, std::span<const std::size_t> rivals,
                                bool can_be_joined, const std::string& file) {
  constexpr std::size_t most_listed = 6;
  std::vector<std::string> places;
  for (const std::size_t rival : rivals.first(std::min(rivals.size(), most_listed))) {
    places.push_back(fmt::format("number {} in {}", rival + 1, place_of(tables[rival])));
  }
  throw InputError({file, tables[rivals[1]].rows[0]->line},
                   fmt::format("there are {} tables: {}{}", rivals.size(), fmt::join(places, ", "),
                               rivals.size() > most_listed ? " and more" : ""),
                   fmt::format("choose one with table = {0} (--table {0}){1}", rivals[0] + 1,
                               can_be_joined ? R"(, or join them with table = "all")"
                                             : "; only tables of one sheet with the same header can be joined"));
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
  std::vector<Layout> tables = all_tables(sheets, names);
  if (tables.empty()) {
    throw InputError({file, sheets[0].rows.empty() ? 0 : sheets[0].rows.back().line}, "the file has no row of numbers",
                     dialect.separator
                         ? "correct the key separator, or leave it out"
                         : "give a header and then the values, separated by commas, semicolons, tabs or blanks");
  }
  if (dialect.table > std::ssize(tables)) {
    throw InputError({file}, fmt::format("there is no table {}", *dialect.table),
                     fmt::format("they are numbered from 1 to {}", tables.size()));
  }
  std::vector<std::size_t> likely =
      dialect.table ? std::vector{static_cast<std::size_t>(*dialect.table - 1)} : likely_tables(tables, names);
  if (dialect.joins_tables || likely.size() > 1) {
    std::vector<Layout> joined = joined_by_header(tables);
    const std::vector<std::size_t> likely_joined = likely_tables(joined, names);
    if (dialect.joins_tables && likely_joined.size() == 1) {
      tables = std::move(joined);
      likely = likely_joined;
    } else if (likely.size() > 1) {
      refuse_rivals(tables, likely, likely_joined.size() == 1, file);
    } else {
      refuse_rivals(tables, first_blocks_of(joined, likely_joined, tables), false, file);
    }
  }
  note_what_is_left_out(tables[likely[0]], likely[0], tables.size(), file, notices);
  return std::move(tables[likely[0]]);
}

}  // namespace mesofit::labdata
