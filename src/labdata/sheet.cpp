#include "labdata/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <optional>

#include "core/text.hpp"
#include "labdata/numbers.hpp"
#include "labdata/units.hpp"

namespace mesofit::labdata {
namespace {

/// A word processor makes `"X"` into `“X”`.
std::string_view without_curly_quotes(std::string_view cell) {
  constexpr std::size_t length = 3;
  const auto is_quote = [](std::string_view sign) { return sign == "“" || sign == "”" || sign == "„"; };
  const bool is_quoted = cell.size() >= 2 * length && cell[0] == '\xE2' && is_quote(cell.substr(0, length)) &&
                         is_quote(cell.substr(cell.size() - length));
  return is_quoted ? trimmed(cell.substr(length, cell.size() - 2 * length)) : cell;
}

/// Reads rows off a text that ends with `\n`. The separator ` ` stands for any run of blanks and tabs.
class RowScanner {
 public:
  RowScanner(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::vector<Row> rows(std::size_t most) && {
    std::vector<Row> found;
    while (!rest_.empty() && found.size() < most) {
      if (Row row = next_row(); !row.cells.empty()) {
        found.push_back(std::move(row));
      }
    }
    return found;
  }

 private:
  Row next_row() {
    Row row{.line = line_};
    row.cells.reserve(last_width_);
    skip_padding();
    row.is_comment = rest_.starts_with('#') && !is_missing_value(rest_.substr(0, rest_.find_first_of(",; \t\n")));
    if (row.is_comment) {
      rest_.remove_prefix(rest_.find_first_not_of("# \t"));
    }
    for (bool more = true; more;) {
      skip_padding();
      const std::optional<std::string_view> quoted = take_quoted(row.is_comment);
      row.cells.push_back(quoted ? trimmed(*quoted) : without_curly_quotes(trimmed(take_plain())));
      more = rest_[0] != '\n';
      rest_.remove_prefix(1);
    }
    ++line_;
    last_width_ = row.written_cells = row.cells.size();
    while (!row.cells.empty() && row.cells.back().empty()) {
      row.cells.pop_back();
    }
    return row;
  }

  void skip_padding() {
    while (rest_[0] == ' ' || (rest_[0] == '\t' && separator_ != '\t')) {
      rest_.remove_prefix(1);
    }
  }

  [[nodiscard]] bool ends_cell(char c) const {
    return c == separator_ || c == '\n' || (separator_ == ' ' && c == '\t');
  }

  /// Between blanks, a unit in brackets stays with the name before it.
  std::string_view take_plain() {
    const auto unit_follows = [&](std::size_t at) {
      const char next = separator_ == ' ' ? rest_[rest_.find_first_not_of(" \t", at)] : '\n';
      return next == '[' || next == '(';
    };
    std::size_t end = 0;
    while (!ends_cell(rest_[end]) || unit_follows(end)) {
      ++end;
    }
    const std::string_view cell = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return cell;
  }

  /// Nothing unless a whole cell is in quotes. Outside a comment it may span lines.
  std::optional<std::string_view> take_quoted(bool in_comment) {
    if (!rest_.starts_with('"')) {
      return std::nullopt;
    }
    std::size_t close = rest_.find('"', 1);
    while (close != std::string_view::npos && rest_[close + 1] == '"') {
      close = rest_.find('"', close + 2);
    }
    if (close == std::string_view::npos) {
      return std::nullopt;
    }
    const std::string_view cell = rest_.substr(1, close - 1);
    const auto breaks = static_cast<int>(std::ranges::count(cell, '\n'));
    const std::size_t end = separator_ == ' ' ? close + 1 : rest_.find_first_not_of(' ', close + 1);
    if (!ends_cell(rest_[end]) || (in_comment && breaks > 0)) {
      return std::nullopt;
    }
    line_ += breaks;
    rest_.remove_prefix(end);
    return cell;
  }

  std::string_view rest_;
  char separator_;
  int line_ = 1;
  std::size_t last_width_ = 0;
};

/// What a separator makes of the start of a text.
struct SeparatorTrial {
  char separator = ',';
  /// Rows with two numbers or more.
  int numeric_rows = 0;
  /// The cells of those rows that are not numbers.
  int other_cells = 0;
};

SeparatorTrial try_separator(std::string_view text, char separator) {
  constexpr std::size_t rows_to_try = 2000;
  SeparatorTrial trial{separator};
  for (const Row& row : RowScanner(text, separator).rows(rows_to_try)) {
    const auto numbers =
        std::ranges::count_if(row.cells, [](std::string_view cell) { return is_number(cell) && !cell.ends_with(','); });
    if (!row.is_comment && numbers >= 2) {
      ++trial.numeric_rows;
      trial.other_cells += static_cast<int>(std::ssize(row.cells) - numbers);
    }
  }
  return trial;
}

/// Tabs and semicolons come first, since commas and blanks also occur within cells: `1,5;2,5`.
char separator_of(std::string_view text) {
  const std::array trials{try_separator(text, ';'), try_separator(text, '\t'), try_separator(text, ','),
                          try_separator(text, ' '), try_separator(text, '|')};
  const auto& [semicolon, tab, comma, blank, bar] = trials;
  const int most = std::ranges::max(trials, {}, &SeparatorTrial::numeric_rows).numeric_rows;
  if (most == 0) {
    const std::size_t first = text.find_first_of(";\t,");
    return first == std::string_view::npos ? ' ' : text[first];
  }
  const auto serves = [&](const SeparatorTrial& trial) { return 2 * trial.numeric_rows > most; };
  if (serves(semicolon)) {
    return ';';
  }
  if (serves(tab)) {
    return '\t';
  }
  if (serves(bar)) {
    return '|';
  }
  return serves(comma) && !(serves(blank) && blank.other_cells <= comma.other_cells) ? ',' : ' ';
}

}  // namespace

std::string_view unit_after_number(std::string_view cell) {
  const std::size_t end = std::min(cell.find_first_not_of("0123456789+-.,eE "), cell.size());
  const std::string_view unit = cell.substr(end);
  const std::optional<Unit> known = is_number(trimmed(cell.substr(0, end))) ? find_unit(unit) : std::nullopt;
  return known && !known->base.empty() ? unit : std::string_view();
}

void refuse_empty_expanse(std::size_t cells, std::size_t filled, const Location& where) {
  if (cells > 10'000'000 && cells > 100 * filled) {
    throw InputError(where, fmt::format("only {} of {} cells hold anything", filled, cells),
                     "delete what stands far to the right of the table");
  }
}

void take_units_out_of_cells(Sheet& sheet) {
  if (sheet.rows.empty()) {
    return;
  }
  // What most rows have, the middle one nearly always has too; so other files cost nothing.
  const Row model = sheet.rows[sheet.rows.size() / 2];
  for (std::size_t column = 0; column < model.cells.size(); ++column) {
    const std::string_view unit = unit_after_number(model.cells[column]);
    const auto has_it = [&](const Row& row) { return unit_after_number(row.cell(column)) == unit; };
    if (unit.empty() || 2 * std::ranges::count_if(sheet.rows, has_it) <= std::ssize(sheet.rows)) {
      continue;
    }
    sheet.units_in_cells[column] = unit;
    for (Row& row : sheet.rows) {
      if (has_it(row)) {
        row.cells[column] = trimmed(row.cells[column].substr(0, row.cells[column].size() - unit.size()));
      }
    }
  }
}

Sheet split_delimited(std::string_view text, std::optional<char> separator) {
  const char chosen = separator ? *separator : separator_of(text);
  return {RowScanner(text, chosen).rows(std::numeric_limits<std::size_t>::max()), chosen != ' ', text};
}

}  // namespace mesofit::labdata
