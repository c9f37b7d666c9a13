#include "labdata/dialect.hpp"

#include <fmt/format.h>

#include <array>
#include <vector>

#include "core/text.hpp"
#include "labdata/decoding.hpp"

namespace mesofit::labdata {
namespace {

int table_number(const std::string& text, const Location& where) {
  const int number = as_number<int>(text).value_or(0);
  if (number < 1) {
    throw InputError(where, fmt::format("\"{}\" is not a table's number", text), R"(count from 1, or write "all")");
  }
  return number;
}

}  // namespace

void Dialect::set(const std::string& key, const std::string& value, const Location& where) {
  if (key == "encoding") {
    if (!is_known_encoding(value)) {
      throw InputError(where, fmt::format("the encoding \"{}\" is not known", value),
                       R"(name one such as "windows-1250" or "shift-jis")");
    }
    encoding = value;
  } else if (key == "separator") {
    separator = ",;\t |"[place_among({",", ";", "tab", "blank", "|"}, value, where)];
  } else if (key == "decimal") {
    decimal_mark = ".,"[place_among({".", ","}, value, where)];
  } else if (key == "sheet") {
    sheet = value;
  } else if (key == "table") {
    joins_tables = value == "all";
    table = joins_tables ? std::nullopt : std::optional(table_number(value, where));
  } else if (key == "rows") {
    runs_backwards = place_among({"forwards", "backwards"}, value, where) == 1;
  } else {
    skips_missing = place_among({"refuse", "skip"}, value, where) == 1;
  }
}

std::span<const DialectKey> dialect_keys() {
  static constexpr auto keys = std::to_array<DialectKey>({
      {"encoding", "Such as windows-1250 or shift-jis"},
      {"separator", "A comma, a semicolon, |, tab or blank"},
      {"decimal", "The decimal mark, a point or a comma; the other separates thousands"},
      {"sheet", "A workbook's sheet, by name or number"},
      {"table", "Which of several tables, from 1; or all, to join them"},
      {"rows", "Whether the rows run forwards or backwards"},
      {"missing", "Whether to refuse or to skip NaN and the like"},
  });
  return keys;
}

}  // namespace mesofit::labdata
