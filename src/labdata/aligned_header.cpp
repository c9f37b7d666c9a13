#include "labdata/aligned_header.hpp"

#include <algorithm>
#include <optional>

#include "labdata/heading.hpp"
#include "labdata/numbers.hpp"
#include "labdata/row_kinds.hpp"

namespace mesofit::labdata {
namespace {

/// Where some text stands in its line, in characters.
struct Extent {
  int begin = 0;
  int end = 0;

  /// Negative by as much as they overlap.
  [[nodiscard]] int gap_to(const Extent& other) const {
    return std::max(begin, other.begin) - std::min(end, other.end);
  }
};

int characters_in(std::string_view text) {
  return static_cast<int>(std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

std::vector<Extent> extents_of(const Row& row, std::string_view text) {
  std::size_t done = text.substr(0, row.cells[0].data() - text.data()).rfind('\n') + 1;
  int place = 0;
  std::vector<Extent> extents;
  for (const std::string_view cell : row.cells) {
    const std::size_t offset = cell.data() - text.data();
    place += characters_in(text.substr(done, offset - done));
    done = offset;
    extents.push_back({place, place + characters_in(cell)});
  }
  return extents;
}

bool is_all_numbers(const Row& row) {
  return !row.is_comment && row.cells.size() > 1 && std::ranges::all_of(row.cells, [](std::string_view cell) {
    return is_number(cell) || is_missing_value(cell);
  });
}

bool are_set_apart(const std::vector<Extent>& columns) {
  return std::ranges::adjacent_find(columns, [](const Extent& a, const Extent& b) { return a.gap_to(b) < 2; }) ==
         columns.end();
}

/// A row's text over each column. Words with single blanks between them stay together, unless they reach over two
/// columns. Nothing if two phrases fall to one column.
std::optional<std::vector<std::string>> text_over(const std::vector<Extent>& columns, const Row& row,
                                                  std::string_view text) {
  const std::vector<Extent> words = extents_of(row, text);
  const auto nearest_column = [&](const Extent& some) {
    return std::ranges::min_element(columns, {}, [&](const Extent& column) { return some.gap_to(column); }) -
           columns.begin();
  };
  std::vector<std::string> cells(columns.size());
  for (std::size_t first = 0, end = 1; first < words.size(); first = end++) {
    while (end < words.size() && words[end - 1].gap_to(words[end]) < 2) {
      ++end;
    }
    const Extent phrase{words[first].begin, words[end - 1].end};
    const bool is_split = std::ranges::count_if(columns, [&](const Extent& c) { return phrase.gap_to(c) < 0; }) > 1;
    if (!is_split && !cells[nearest_column(phrase)].empty()) {
      return std::nullopt;
    }
    for (std::size_t word = first; word < end; ++word) {
      std::string& cell = cells[nearest_column(is_split ? words[word] : phrase)];
      cell.append(cell.empty() ? "" : " ").append(row.cells[word]);
    }
  }
  return std::ranges::any_of(cells, is_number) ? std::nullopt : std::optional(cells);
}

/// Abaqus breaks a name such as `BEAM-1` at any character, and shows no blank at a break.
std::string unwrapped(const std::string& start, const std::string& rest) {
  const bool is_one_word = start.empty() || rest.empty() || start.ends_with('-') || start.ends_with('_') ||
                           rest.starts_with('-') || rest.starts_with('_');
  return is_one_word ? start + rest : start + " " + rest;
}

/// Replaces the header that ends `rows`, if its words do not match the columns one for one.
void join_header(std::vector<Row>& rows, const Row& numbers, std::string_view text, std::deque<std::string>& texts) {
  const std::size_t width = numbers.cells.size();
  const bool has_units = rows.size() > 1 && is_unit_row(rows.back());
  std::size_t top = rows.size() - (has_units ? 2 : 1);
  if (rows[top].is_comment || (rows[top].cells.size() == width && rows.back().cells.size() == width)) {
    return;
  }
  const std::vector<Extent> columns = extents_of(numbers, text);
  auto headings = are_set_apart(columns) ? text_over(columns, rows[top], text) : std::nullopt;
  const auto units = headings && has_units ? text_over(columns, rows.back(), text) : std::nullopt;
  if (!headings || (has_units && !units)) {
    return;
  }
  // The upper lines of a wrapped header leave the first column's short name out.
  for (; top > 0 && !rows[top - 1].is_comment && rows[top - 1].line + 1 == rows[top].line; --top) {
    const auto upper = text_over(columns, rows[top - 1], text);
    if (!upper || !upper->front().empty()) {
      break;
    }
    std::ranges::transform(*upper, *headings, headings->begin(), unwrapped);
  }
  if (std::ranges::count(*headings, "") > 0) {
    return;
  }
  Row header{.line = rows[top].line};
  for (std::size_t column = 0; column < width; ++column) {
    const bool has_unit = units && !(*units)[column].empty();
    header.cells.emplace_back(
        texts.emplace_back(has_unit ? with_unit((*headings)[column], (*units)[column]) : (*headings)[column]));
  }
  rows.resize(top);
  rows.push_back(std::move(header));
}

}  // namespace

void join_aligned_headings(Sheet& sheet, std::deque<std::string>& texts) {
  if (sheet.shows_gaps) {
    return;
  }
  std::vector<Row> rows;
  rows.reserve(sheet.rows.size());
  bool follows_text = false;
  for (Row& row : sheet.rows) {
    const bool is_of_numbers = is_all_numbers(row);
    if (is_of_numbers && follows_text) {
      join_header(rows, row, sheet.text, texts);
    }
    follows_text = !is_of_numbers && (row.is_comment || is_text(row.cells[0]) || is_unit_row(row));
    rows.push_back(std::move(row));
  }
  sheet.rows = std::move(rows);
}

}  // namespace mesofit::labdata
