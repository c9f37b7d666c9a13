#include "labdata/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <optional>

#include "core/text.hpp"
#include "labdata/numbers.hpp"

namespace mesofit::labdata {
namespace {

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
      row.cells.push_back(trimmed(quoted ? *quoted : take_plain()));
      more = rest_[0] != '\n';
      rest_.remove_prefix(1);
    }
    ++line_;
    last_width_ = row.cells.size();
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

void refuse_empty_expanse(std::size_t cells, std::size_t filled, const Location& where) {
  if (cells > 10'000'000 && cells > 100 * filled) {
    throw InputError(where, fmt::format("only {} of {} cells hold anything", filled, cells),
                     "delete what stands far to the right of the table");
  }
}

Sheet split_delimited(std::string_view text, std::optional<char> separator) {
  const char chosen = separator ? *separator : separator_of(text);
  return {RowScanner(text, chosen).rows(std::numeric_limits<std::size_t>::max()), chosen != ' '};
}

}  // namespace mesofit::labdata
