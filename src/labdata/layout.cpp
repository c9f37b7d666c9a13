#include "labdata/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "core/text.hpp"
#include "labdata/decoding.hpp"
#include "labdata/numbers.hpp"
#include "labdata/units.hpp"

namespace mesofit::labdata {
namespace {

using Rows = std::span<const Row* const>;

bool is_text(std::string_view cell) {
  return !cell.empty() && !is_number(cell) && !is_missing_value(cell);
}

bool has_numbers(const Row* row, int wanted) {
  return std::ranges::any_of(row->cells, [&](std::string_view cell) { return is_number(cell) && --wanted == 0; });
}

/// A header may leave cells empty, and a line of units may have `-` in it.
bool is_text_row(const Row* row) {
  return !has_numbers(row, 1) && std::ranges::any_of(row->cells, is_text);
}

/// Most cells are units that are known or in brackets, and the others are short.
bool is_unit_row(const Row* row) {
  constexpr std::size_t longest_unit = 16;
  int balance = 0;
  for (const std::string_view cell : row->cells) {
    const bool is_unit = cell.starts_with('[') || cell.starts_with('(') || find_unit(cell);
    if (!is_unit && cell.size() > (cell.find(' ') == std::string_view::npos ? longest_unit : longest_unit / 2)) {
      return false;
    }
    balance += is_unit ? 1 : cell.empty() ? 0 : -1;
  }
  return is_text_row(row) && balance >= 0;
}

/// On one line, with doubled quotes made single.
std::string heading_text(std::string_view cell) {
  std::string heading;
  for (std::size_t i = 0; i < cell.size(); i += cell.substr(i).starts_with("\"\"") ? 2 : 1) {
    heading += cell[i] == '\n' ? ' ' : cell[i];
  }
  return heading;
}

Layout layout_under(const Row& header, const Row* units) {
  Layout layout{.header_line = header.line, .units = units == nullptr ? 0 : units->cells.size()};
  std::ranges::transform(header.cells, std::back_inserter(layout.headings), heading_text);
  for (std::size_t column = 0; units != nullptr && column < units->cells.size(); ++column) {
    if (const std::string_view unit = units->cells[column]; !unit.empty()) {
      layout.headings.resize(std::max(layout.headings.size(), column + 1));
      if (const std::string own = split_heading(layout.headings[column]).unit;
          find_unit(own) && (unit == "-" || unit == own)) {
        continue;
      }
      layout.headings[column] +=
          unit.starts_with('[') || unit.starts_with('(') ? fmt::format(" {}", unit) : fmt::format(" [{}]", unit);
    }
  }
  return layout;
}

/// The rows of text that end `above`, as far up as they have several cells. A title has one.
Rows header_candidates(Rows above, std::size_t width) {
  std::size_t first = above.size();
  while (first > 0 && is_text_row(above[first - 1]) &&
         above[first - 1]->cells.size() >= std::min<std::size_t>(width, 2)) {
    --first;
  }
  return above.subspan(first);
}

/// Of several rows of text it is the last one with a line of units below, or else with the names, or else the last.
std::optional<Layout> header_among(Rows candidates, std::span<const std::string> names) {
  std::optional<Layout> best;
  int best_score = -1;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Row* below = i + 1 < candidates.size() ? candidates[i + 1] : nullptr;
    const bool has_units = below != nullptr && is_unit_row(below) &&
                           below->cells.size() <= candidates[i]->cells.size() &&
                           !(!names.empty() && layout_under(*below, nullptr).has_all(names));
    Layout layout = layout_under(*candidates[i], has_units ? below : nullptr);
    const bool is_wide = candidates[i]->cells.size() >= candidates.back()->cells.size();
    const int score = !is_wide ? 0 : (!names.empty() && layout.has_all(names) ? 2 : 0) + (has_units ? 1 : 0);
    if (score >= best_score) {
      best = std::move(layout);
      best_score = score;
    }
  }
  return best;
}

/// A label or a spoiled row may stand between a table and its header. That is then known by its units.
std::optional<Layout> header_above(Rows above, std::size_t width, std::span<const std::string> names) {
  constexpr std::size_t most_rows_between = 3;
  const auto has_unit = [](const std::string& heading) { return find_unit(split_heading(heading).unit).has_value(); };
  for (std::size_t between = 0; between <= std::min(most_rows_between, above.size()); ++between) {
    auto header = header_among(header_candidates(above.first(above.size() - between), width), names);
    if (header &&
        (between == 0 || (header->headings.size() == width && std::ranges::any_of(header->headings, has_unit)))) {
      return header;
    }
  }
  return std::nullopt;
}

/// Such as `ca. 200`, or one in the full-width digits of Japanese. A label such as `Size` has no digits at its end.
bool is_spoiled_number(std::string_view cell) {
  const std::size_t word = cell.find_last_of(" ~<>");
  return (word != std::string_view::npos && is_number(cell.substr(word + 1))) ||
         (cell.size() >= 3 && cell.substr(0, 3) >= "０" && cell.substr(0, 3) <= "９");
}

/// A row that begins like those of the table, or repeats one word, is a row of it, however bad.
bool belongs_to_table(const Row* row, const Row* model) {
  if (is_text_row(row)) {
    return row->cells.size() > 1 && std::ranges::count(row->cells, row->cells[0]) == std::ssize(row->cells) &&
           !is_unit_row(row);
  }
  return !is_text(row->cells[0]) ||
         ((is_text(model->cells[0]) || is_spoiled_number(row->cells[0])) && row->cells.size() == model->cells.size());
}

/// From the first row of numbers on, as far as they go without a row of text between them.
std::size_t end_of_run(Rows rows, std::size_t first, int least_numbers) {
  std::size_t end = first + 1;
  for (std::size_t next = end; next < rows.size(); ++next) {
    if (has_numbers(rows[next], least_numbers) || (next == end && belongs_to_table(rows[next], rows[first]))) {
      end = next + 1;
    } else if (is_text_row(rows[next]) && !belongs_to_table(rows[next], rows[first])) {
      break;
    }
  }
  return end;
}

/// Leaves out rows such as `Max;12;3` at the end, and those such as `Size;50;50` at the start of a table, unless they
/// follow a header that has no such label.
Rows without_labelled_rows(Rows run, bool keeps_start) {
  const auto is_labelled = [](const Row* row) { return is_text(row->cells[0]) && !is_text_row(row); };
  if (2 * std::ranges::count_if(run.first(std::min<std::size_t>(run.size(), 100)), is_labelled) >
      std::min<std::ptrdiff_t>(std::ssize(run), 100)) {
    return run;
  }
  while (is_labelled(run.back())) {
    run = run.first(run.size() - 1);
  }
  while (!keeps_start && is_labelled(run.front())) {
    run = run.subspan(1);
  }
  return run;
}

/// A comment may have blanks between its words, whatever separates the table's cells.
Row words_of(const Row& comment) {
  if (comment.cells.size() != 1) {
    return comment;
  }
  Row words{.line = comment.line};
  for (std::string_view rest = comment.cells[0]; !rest.empty();
       rest = trimmed(rest.substr(words.cells.back().size()))) {
    words.cells.push_back(rest.substr(0, rest.find_first_of(" \t")));
  }
  return words;
}

Layout layout_without_header(const Sheet& sheet, Rows run, const std::vector<Layout>& earlier) {
  const Row* first = run[0];
  const Row* above = first == sheet.rows.data() ? nullptr : first - 1;
  if (above != nullptr && above->is_comment && is_text_row(above)) {
    const Row units = words_of(*above);
    const Row names = above == sheet.rows.data() ? Row() : words_of(*(above - 1));
    if (units.cells.size() == first->cells.size() && names.cells.size() == first->cells.size() && is_unit_row(&units) &&
        is_text_row(&names)) {
      return layout_under(names, &units);
    }
    if (above->cells.size() == first->cells.size()) {
      return layout_under(*above, nullptr);
    }
  }
  if (!earlier.empty() && earlier.back().headings.size() == first->cells.size() && earlier.back().rows.size() > 1) {
    return {.headings = earlier.back().headings, .header_line = earlier.back().header_line};
  }
  return {.headings = std::vector<std::string>(first->cells.size())};
}

}  // namespace

bool Layout::has_all(std::span<const std::string> names) const {
  return std::ranges::all_of(names, [&](const std::string& name) {
    return std::ranges::any_of(headings, [wanted = case_folded(name)](const std::string& heading) {
      return case_folded(heading) == wanted || case_folded(split_heading(heading).name) == wanted;
    });
  });
}

std::vector<Layout> find_layouts(const Sheet& sheet, std::span<const std::string> names) {
  std::vector<const Row*> all;
  for (const Row& row : sheet.rows) {
    if (!row.is_comment) {
      all.push_back(&row);
    }
  }
  const int least_numbers = std::ranges::any_of(all, [](const Row* row) { return has_numbers(row, 2); }) ? 2 : 1;

  std::vector<Layout> layouts;
  for (Rows rows = all; !rows.empty();) {
    const auto numbers = std::ranges::find_if(rows, [&](const Row* row) { return has_numbers(row, least_numbers); });
    if (numbers == rows.end()) {
      break;
    }
    std::size_t first = numbers - rows.begin();
    const std::size_t end = end_of_run(rows, first, least_numbers);
    const auto may_be_of_header = [&](std::size_t row) {
      return is_text_row(rows[row]) && (row == 0 || is_unit_row(rows[row - 1]));
    };
    while (first > 0 && belongs_to_table(rows[first - 1], *numbers) && !may_be_of_header(first - 1)) {
      --first;
    }
    const auto header = header_above(rows.first(first), (*numbers)->cells.size(), names);
    const bool has_label = header && header->units > 0 && case_folded(rows[first - 1]->cells[0]).starts_with("unit");
    const Rows run = without_labelled_rows(rows.subspan(first, end - first), header && !has_label);
    layouts.push_back(header ? *header : layout_without_header(sheet, run, layouts));
    layouts.back().sheet = &sheet;
    layouts.back().rows.assign(run.begin(), run.end());
    rows = rows.subspan(end);
  }
  return layouts;
}

}  // namespace mesofit::labdata
