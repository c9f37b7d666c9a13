#include "labdata/number_format.hpp"

#include <algorithm>
#include <map>

#include "core/text.hpp"
#include "labdata/units.hpp"

namespace mesofit::labdata {
namespace {

/// A code's first section, which is that of positive numbers.
struct FormatSection {
  /// The characters that stand for digits and parts of a time, in small letters.
  std::string symbols;
  /// What is shown as it stands.
  std::string literal;
  /// `[h]`, `[mm]` or `[s]`, which go on beyond a day.
  bool is_elapsed = false;
};

FormatSection first_section_of(std::string_view code) {
  FormatSection section;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char symbol = code[at];
    if (symbol == '"' || symbol == '[') {
      const std::size_t end = std::min(code.find(symbol == '"' ? '"' : ']', at + 1), code.size());
      const std::string_view within = code.substr(at + 1, end - at - 1);
      if (symbol == '"') {
        section.literal += within;
      } else if (!within.empty() && within.find_first_not_of("hmsHMS") == std::string_view::npos) {
        section.is_elapsed = true;
      }
      at = end;
    } else if (symbol == '\\') {
      section.literal += code.substr(++at, 1);
    } else if (symbol == '_' || symbol == '*') {
      ++at;  // the width of the next character, or a filling with it
    } else if (symbol != ' ') {
      section.symbols += symbol;
    }
  }
  section.symbols = lower_case(section.symbols);
  return section;
}

}  // namespace

CellFormat format_of_code(std::string_view code, std::deque<std::string>& texts) {
  const auto [symbols, literal, is_elapsed] = first_section_of(code);
  if (is_elapsed) {
    return {.kind = CellFormat::Kind::duration};
  }
  if (symbols.find_first_of("hs") != std::string::npos && symbols != "standard") {
    return {.kind = CellFormat::Kind::time_of_day};
  }
  if (symbols.find('%') != std::string::npos) {
    return {.kind = CellFormat::Kind::percent};
  }
  CellFormat format;
  // Each comma after the last digit drops three of them.
  for (std::size_t at = symbols.find_last_of("0#?"); at < symbols.size() && symbols[++at] == ',';) {
    format.divisor *= 1000;
  }
  if (const std::string_view unit = trimmed(literal); unit != "-" && unit != "1" && is_unit(unit)) {
    format.unit = texts.emplace_back(unit);
  }
  return format;
}

std::string_view built_in_format_code(int number) {
  static const std::map<int, std::string_view> codes{
      {9, "0%"},       {10, "0.00%"},       {18, "h:mm AM/PM"}, {19, "h:mm:ss AM/PM"}, {20, "h:mm"},
      {21, "h:mm:ss"}, {22, "m/d/yy h:mm"}, {45, "mm:ss"},      {46, "[h]:mm:ss"},     {47, "mmss.0"}};
  return codes.contains(number) ? codes.at(number) : "";
}

}  // namespace mesofit::labdata
