#include "labdata/preamble.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "core/text.hpp"
#include "labdata/decoding.hpp"
#include "labdata/heading.hpp"
#include "labdata/numbers.hpp"
#include "labdata/row_kinds.hpp"
#include "labdata/units.hpp"
#include "labdata/vocabulary.hpp"

namespace mesofit::labdata {
namespace {

struct Word {
  std::string text;
  /// Whether brackets or `in` announce it as a unit.
  bool is_announced = false;
  /// Whether nothing but blanks parts it from the next.
  bool runs_on = false;
};

std::vector<Word> words_of_text(std::string_view text) {
  constexpr std::string_view marks = " \t\n,;:=_[]()\"|#";
  const std::string plain = in_plain_characters(text);
  std::vector<Word> words;
  for (std::size_t begin = plain.find_first_not_of(marks); begin != std::string::npos;) {
    const std::size_t end = std::min(plain.find_first_of(marks, begin), plain.size());
    const std::size_t next = plain.find_first_not_of(marks, end);
    const bool is_bracketed = begin > 0 && (plain[begin - 1] == '[' || plain[begin - 1] == '(');
    const bool follows_in = !words.empty() && words.back().runs_on &&
                            (words.back().text == "in" || words.back().text == "en" || words.back().text == "в");
    Word& word = words.emplace_back(Word{plain.substr(begin, end - begin), is_bracketed || follows_in});
    word.runs_on = next != std::string::npos && plain.find_first_not_of(' ', end) == next;
    if (word.text.size() > 1 && word.text.ends_with('.')) {
      word.text.pop_back();
    }
    begin = next;
  }
  return words;
}

std::vector<std::string> folded_words(std::string_view text) {
  std::vector<std::string> folded;
  for (const Word& word : words_of_text(text)) {
    folded.push_back(case_folded(word.text));
  }
  return folded;
}

/// A system of units, such as `kN-m` or `mm/kN`, becomes a word for each.
std::vector<Word> with_systems_split(const std::vector<Word>& words) {
  std::vector<Word> split;
  for (const Word& word : words) {
    std::string spaced = word.text;
    std::ranges::replace_if(
        spaced, [](char c) { return c == '-' || c == '/'; }, ',');
    const std::vector<Word> parts = words_of_text(spaced);
    const auto is_known = [](const Word& part) { return !is_number(part.text) && find_unit(part.text); };
    if (parts.size() > 1 && !is_unit(word.text) && std::ranges::all_of(parts, is_known)) {
      split.insert(split.end(), parts.begin(), parts.end());
    } else {
      split.push_back(word);
    }
  }
  return split;
}

/// A unit, and the words before it that say of what.
struct Statement {
  std::vector<std::string> subject;
  std::string unit;
};

/// A unit after a number belongs to that number, as in `Width 50 mm`, and one in brackets before a number as well.
std::vector<Statement> statements_in(std::vector<Word> words) {
  const auto is_unit_word = [](const Word& word) { return without_unit_word(case_folded(word.text)).has_value(); };
  const bool is_about_units = std::ranges::any_of(words, is_unit_word);
  if (is_about_units) {
    words = with_systems_split(words);
  }
  const auto is_value = [&](std::size_t i) { return i < words.size() && is_number(words[i].text); };
  std::vector<Statement> statements;
  Statement statement;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Word& word = words[i];
    const std::string with_factor = word.runs_on ? fmt::format("{} {}", word.text, words[i + 1].text) : "";
    const bool is_preposition = word.text == "in" && word.runs_on && is_unit(words[i + 1].text);
    const bool is_set_off = is_about_units || word.is_announced;
    const bool follows_value = i > 0 && is_value(i - 1) && !is_set_off;
    const bool is_mere_unit = is_unit(word.text) && !is_value(i) && word.text != "-" && !is_preposition &&
                              (is_set_off || is_unmistakable_unit(word.text));
    if (is_set_off && find_unit(with_factor)) {
      statement.unit = with_factor;
      ++i;
    } else if (is_mere_unit && !follows_value && !is_value(i + 1)) {
      statement.unit = word.text;
    } else if (is_mere_unit) {
      statement = {};
    } else if (const std::string folded = case_folded(word.text); !is_filler_word(folded)) {
      statement.subject.push_back(without_unit_word(folded).value_or(folded));
      std::erase(statement.subject, "");
    }
    if (!statement.unit.empty()) {
      statements.push_back(std::exchange(statement, {}));
    }
  }
  // Initials or a title such as `MN` are not of all forces.
  if (!is_about_units && !statements.empty() && statements[0].subject.empty() && statements.size() < 2 &&
      !words.back().is_announced) {
    return {};
  }
  // `Load unit: pood`
  if (is_about_units && statements.empty() && statement.subject.size() == 2 && !is_unit_word(words.back()) &&
      !words[words.size() - 2].runs_on && !is_number(words.back().text)) {
    statements.push_back({{statement.subject[0]}, words.back().text});
  }
  return statements;
}

/// Without a start such as `channel 2`.
std::span<const std::string> without_numbering(std::span<const std::string> subject) {
  return subject.subspan(subject.size() >= 2 && as_number<int>(subject[1]) ? 2 : 0);
}

class PreambleReader {
 public:
  explicit PreambleReader(const Layout& table) {
    for (const std::string& heading : table.headings) {
      names_.push_back(folded_words(split_heading(heading).name));
    }
  }

  void read(const Row& row, bool is_last) {
    const std::string text = fmt::format("{}", fmt::join(row.cells, row.is_comment ? " " : ";"));
    constexpr std::size_t longest_line = 2000;
    if (text.size() > longest_line || read_row_of_units(row, is_last) || (is_last && read_upper_headings(row))) {
      return;
    }
    const std::vector<Word> words = words_of_text(text);
    const std::string folded = case_folded(text);
    if (speaks_of_a_marker(folded)) {
      read_marker(folded);
      return;
    }
    const std::vector<Statement> statements = statements_in(words);
    const bool is_list = lists_the_columns(statements);
    for (std::size_t i = 0; i < statements.size(); ++i) {
      place(statements[i], row.line, is_list ? std::optional(i) : std::nullopt);
    }
    const auto is_factor = [](const Word& word) { return is_number(word.text) && parse_number(word.text, '.') != 1.0; };
    if (statements.empty() && speaks_of_a_factor(folded) && std::ranges::any_of(words, is_factor)) {
      preamble_.lines_with_factors.push_back(row.line);
    }
  }

  Preamble result() && {
    for (const std::string& base : contradicted_) {
      preamble_.unplaced.push_back(preamble_.units_of_quantities.extract(base).mapped());
    }
    // A column that is named after a quantity has that quantity's unit.
    for (std::size_t column = 0; column < names_.size(); ++column) {
      const auto stated = preamble_.units_of_quantities.find(std::string(base_named_by(names_[column])));
      if (stated != preamble_.units_of_quantities.end()) {
        preamble_.units_of_columns.try_emplace(column, stated->second);
      }
    }
    return std::move(preamble_);
  }

 private:
  /// The last word decides: `load point displacement` is a length.
  static std::string_view base_named_by(const std::vector<std::string>& words) {
    std::string_view base;
    for (const std::string& word : words) {
      base = base_of_quantity(word).empty() ? base : base_of_quantity(word);
    }
    return base;
  }

  /// Whether these are bare units, one for each column, and as far as the names tell in the order of the columns.
  [[nodiscard]] bool lists_the_columns(const std::vector<Statement>& statements) const {
    return std::ranges::equal(statements, names_, [](const Statement& statement, const std::vector<std::string>& name) {
      const std::optional<Unit> unit = find_unit(statement.unit);
      return statement.subject.empty() && (!unit || base_named_by(name).empty() || base_named_by(name) == unit->base);
    });
  }

  /// A label and a cell for each column; or right above the header, those cells alone.
  bool read_row_of_units(const Row& row, bool is_last) {
    const std::vector<std::string> label = folded_words(row.cells[0]);
    const auto is_unit_word = [](const std::string& word) { return without_unit_word(word) == ""; };
    const auto is_plain = [&](const std::string& word) { return is_unit_word(word) || is_filler_word(word); };
    const auto is_one_word = [](std::string_view cell) { return is_unit(cell) || words_of_text(cell).size() <= 1; };
    const bool is_labview = case_folded(row.cells[0]) == "y_unit_label";
    const bool is_labelled = std::ranges::any_of(label, is_unit_word) && std::ranges::all_of(label, is_plain) &&
                             row.cells.size() > 2 && row.cells.size() >= names_.size() &&
                             row.cells.size() <= names_.size() + 1 &&
                             std::ranges::all_of(row.cells.begin() + 1, row.cells.end(), is_one_word);
    const bool is_bare = is_last && row.cells.size() == names_.size() && is_unit(row.cells[0]) && is_unit_row(row);
    if (!is_labview && !is_labelled && !is_bare) {
      return false;
    }
    // The label stands over the first column, unless it makes one cell too many.
    const std::size_t shift = !is_labview && row.cells.size() > names_.size() ? 1 : 0;
    for (std::size_t cell = is_bare ? 0 : 1; cell < row.cells.size() && cell - shift < names_.size(); ++cell) {
      if (!row.cells[cell].empty()) {
        preamble_.units_of_columns[cell - shift] = {std::string(row.cells[cell]), row.line};
      }
    }
    return true;
  }

  /// `Load [kN]` over `CH1`: the upper of two lines of names may have the units.
  bool read_upper_headings(const Row& row) {
    std::map<std::size_t, StatedUnit> units;
    for (std::size_t column = 0; row.cells.size() == names_.size() && column < names_.size(); ++column) {
      if (std::string unit = split_heading(row.cells[column]).unit; !unit.empty()) {
        units[column] = {std::move(unit), row.line};
      }
    }
    // `Width: 5 cm;Height: 10 cm` are settings.
    const auto is_setting = [](std::string_view cell) {
      const bool has_brackets = cell.ends_with(']') || cell.ends_with(')');
      return !has_brackets && std::ranges::any_of(words_of_text(cell), is_number, &Word::text);
    };
    if (units.size() < 2 || std::ranges::any_of(row.cells, is_setting)) {
      return false;
    }
    preamble_.units_of_columns.merge(units);
    return true;
  }

  /// Only a number that no count could be: a negative one, or one of nines.
  void read_marker(std::string_view line) {
    for (std::size_t begin = line.find_first_of("-0123456789"); begin != std::string_view::npos;) {
      const std::size_t end = std::min(line.find_first_not_of("+-0123456789.,e", begin), line.size());
      const std::string_view written = line.substr(begin, line.find_last_not_of(",.", end - 1) + 1 - begin);
      const std::optional<double> value = parse_number(written, proven_decimal_mark(written).value_or('.'));
      constexpr double largest_count = 9999;
      const bool follows_word =
          begin > 0 && std::string_view(" :=;,(\"").find(line[begin - 1]) == std::string_view::npos;
      if (value && !follows_word && (*value < 0 || *value >= largest_count || written.starts_with("99"))) {
        preamble_.markers.push_back(*value);
      }
      begin = line.find_first_of("-0123456789", end);
    }
  }

  /// The column that the subject names, as in `force` and `channel 2 force`, or numbers, as in `column 2`.
  [[nodiscard]] std::optional<std::size_t> column_named_by(const std::vector<std::string>& subject) const {
    const std::span<const std::string> name = without_numbering(subject);
    const bool is_numbered = name.size() < subject.size();
    for (std::size_t column = 0; column < names_.size(); ++column) {
      if (!names_[column].empty() && (std::ranges::equal(names_[column], name) || names_[column] == subject)) {
        return column;
      }
    }
    const bool is_column = is_numbered && (subject[0] == "column" || subject[0] == "col" || subject[0] == "spalte");
    const std::size_t number = is_column ? as_number<std::size_t>(subject[1]).value_or(0) : 0;
    if (names_.size() == 2 && subject.size() == 1 && (subject[0] == "x" || subject[0] == "y") &&
        base_named_by(names_[0]) != "N") {
      return subject[0] == "x" ? 0 : 1;
    }
    return number >= 1 && number <= names_.size() ? std::optional(number - 1) : std::nullopt;
  }

  /// In the table of a field, `Displacements in um` says nothing of the coordinates beside them.
  bool place_on_displacements(const Statement& statement, const StatedUnit& stated) {
    const auto is_of_y = [](const std::vector<std::string>& name) {
      return std::ranges::any_of(name, names_the_y_axis);
    };
    const auto is_displacement = [](const std::vector<std::string>& name) {
      return std::ranges::any_of(name, names_a_displacement);
    };
    const auto is_coordinate = [&](const std::vector<std::string>& name) {
      return is_of_y(name) && !is_displacement(name);
    };
    if (statement.subject.size() != 1 || !is_displacement(statement.subject) ||
        std::ranges::none_of(names_, is_coordinate) || std::ranges::count_if(names_, is_displacement) < 2) {
      return false;
    }
    for (std::size_t column = 0; column < names_.size(); ++column) {
      if (is_displacement(names_[column])) {
        preamble_.units_of_columns.try_emplace(column, stated);
      }
    }
    return true;
  }

  void place(const Statement& statement, int line, std::optional<std::size_t> column) {
    const StatedUnit stated{statement.unit, line};
    const std::optional<Unit> unit = find_unit(statement.unit);
    if (const auto named = column ? column : column_named_by(statement.subject)) {
      preamble_.units_of_columns[*named] = stated;
      return;
    }
    if (place_on_displacements(statement, stated)) {
      return;
    }
    std::string_view base = base_named_by(statement.subject);
    if (statement.subject.empty() && (unit || is_pixel_unit(statement.unit))) {
      base = unit ? unit->base : "mm";
    }
    // `Specimen length in cm` says nothing of the table's lengths.
    const bool is_general =
        std::ranges::none_of(without_numbering(statement.subject), &std::string_view::empty, base_of_quantity);
    if (is_general && !base.empty() && (!unit || unit->base == base)) {
      const auto [earlier, is_new] = preamble_.units_of_quantities.try_emplace(std::string(base), stated);
      if (!is_new && earlier->second.symbol != stated.symbol) {
        contradicted_.insert(earlier->first);
        preamble_.unplaced.push_back(stated);
      }
    } else if (unit && unit->factor != 1) {
      preamble_.unplaced.push_back(stated);
    }
  }

  /// The words of each column's name.
  std::vector<std::vector<std::string>> names_;
  std::set<std::string> contradicted_;
  Preamble preamble_;
};

}  // namespace

Preamble read_preamble(const Layout& table) {
  constexpr std::size_t most_lines_above = 500;
  constexpr std::size_t most_lines_below = 10;
  const std::vector<Row>& rows = table.sheet->rows;
  const std::size_t first = table.rows.front() - rows.data();
  const std::size_t end = table.rows.back() - rows.data() + 1;
  PreambleReader reader(table);
  const auto read_line = [&](std::size_t i) {
    const Row& row = rows[i];
    const bool is_of_header = row.line == table.header_line || row.line == table.units_line ||
                              (table.units > 0 && row.line > table.header_line && is_unit_row(row));
    const bool heads_another_table = !row.is_comment && i + 1 != first && i + 1 < rows.size() &&
                                     has_numbers(rows[i + 1], 2) && is_number(rows[i + 1].cells[0]);
    if (!is_of_header && !heads_another_table) {
      reader.read(row, i < first && rows[i + 1].line == table.header_line);
    }
  };
  for (std::size_t i = end; i < rows.size() && rows.size() - end <= most_lines_below; ++i) {
    read_line(i);
  }
  for (std::size_t i = 0; i < std::min(first, most_lines_above); ++i) {
    read_line(i);
  }
  return std::move(reader).result();
}

}  // namespace mesofit::labdata
