#include "labdata/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <span>

#include "core/error.hpp"
#include "labdata/numbers.hpp"
#include "labdata/units.hpp"

namespace mesofit::labdata {
namespace {

using Rows = std::span<const Row* const>;

bool is_text(std::string_view cell) {
  return !cell.empty() && !is_number(cell) && !is_missing_value(cell);
}

/// A header may leave cells empty, and a line of units may have `-` in it.
bool is_text_row(const Row* row) {
  return std::ranges::none_of(row->cells, is_number) && std::ranges::any_of(row->cells, is_text);
}

bool is_unit_row(const Row* row) {
  return is_text_row(row) && std::ranges::all_of(row->cells, [](std::string_view cell) {
           return cell.empty() || cell.starts_with('[') || cell.starts_with('(') || find_unit(cell);
         });
}

/// The index of the first row with two numbers, or in a file without such a row, with one.
std::optional<std::size_t> first_numbers(Rows rows) {
  for (const int wanted : {2, 1}) {
    const auto found = std::ranges::find_if(
        rows, [&](const Row* row) { return std::ranges::count_if(row->cells, is_number) >= wanted; });
    if (found != rows.end()) {
      return found - rows.begin();
    }
  }
  return std::nullopt;
}

/// Of several full rows of text in a block this is the first, so that text among the data cannot pass for a header.
std::optional<std::size_t> header_among(Rows rows) {
  std::size_t header = rows.rend() - std::find_if(rows.rbegin(), rows.rend(), is_text_row);
  if (header-- == 0) {
    return std::nullopt;
  }
  const auto continues_upwards = [](const Row* above, const Row* row) {
    const bool is_full = above->cells.size() >= row->cells.size() && std::ranges::all_of(above->cells, is_text);
    return is_text_row(above) && (is_unit_row(row) || (is_full && above->line + 1 == row->line));
  };
  while (header > 0 && continues_upwards(rows[header - 1], rows[header])) {
    --header;
  }
  return header;
}

/// On one line, with doubled quotes made single.
std::string heading_text(std::string_view cell) {
  std::string heading;
  for (std::size_t i = 0; i < cell.size(); i += cell.substr(i).starts_with("\"\"") ? 2 : 1) {
    heading += cell[i] == '\n' ? ' ' : cell[i];
  }
  return heading;
}

void take_header(const Row& header, Layout& layout) {
  layout.header_line = header.line;
  std::ranges::transform(header.cells, std::back_inserter(layout.headings), heading_text);
  if (!is_unit_row(layout.rows[0])) {
    return;
  }
  for (std::size_t column = 0; column < layout.headings.size(); ++column) {
    if (const std::string_view unit = layout.rows[0]->cell(column); !unit.empty()) {
      layout.headings[column] += find_unit(unit) ? fmt::format(" [{}]", unit) : fmt::format(" {}", unit);
    }
  }
  layout.rows.erase(layout.rows.begin());
}

void check_widths(const Layout& layout, bool shows_gaps, const std::string& file) {
  const std::size_t width = layout.headings.size();
  for (const Row* row : layout.rows) {
    const std::size_t cells = row->cells.size();
    if (cells > width || (cells < width && !shows_gaps)) {
      throw InputError({file, row->line},
                       fmt::format("this row has {} cell{}, but line {} has {}", cells, cells == 1 ? "" : "s",
                                   layout.header_line > 0 ? layout.header_line : layout.rows[0]->line, width),
                       "give each column one heading and one value a row, start a remark with #, and use semicolons "
                       "between numbers with decimal commas");
    }
  }
}

}  // namespace

Layout find_layout(const Sheet& sheet, const std::string& file, std::vector<std::string>& notices) {
  Layout layout;
  for (const Row& row : sheet.rows) {
    if (!row.is_comment) {
      layout.rows.push_back(&row);
    }
  }
  const std::optional<std::size_t> numbers = first_numbers(layout.rows);
  if (!numbers) {
    throw InputError({file, layout.rows.empty() ? 0 : layout.rows.back()->line}, "the file has no row of numbers",
                     "give a header and then the values, separated by commas, semicolons, tabs or blanks");
  }

  const Row* first = layout.rows[0];
  const Row* comment = first == sheet.rows.data() ? nullptr : first - 1;
  if (const auto index = header_among(Rows(layout.rows).first(*numbers))) {
    const Row& header = *layout.rows[*index];
    if (*index > 0) {
      notices.push_back(fmt::format("The text above line {} of {} was left out.", header.line, file));
    }
    layout.rows.erase(layout.rows.begin(), layout.rows.begin() + static_cast<std::ptrdiff_t>(*index) + 1);
    take_header(header, layout);
  } else if (comment != nullptr && is_text_row(comment) && comment->cells.size() == first->cells.size()) {
    take_header(*comment, layout);
  } else {
    layout.headings.resize(first->cells.size());
  }
  check_widths(layout, sheet.shows_gaps, file);
  return layout;
}

}  // namespace mesofit::labdata
