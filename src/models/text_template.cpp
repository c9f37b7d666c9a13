#include "models/text_template.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "core/text.hpp"

namespace mesofit::models {
namespace {

constexpr const char* folder_name = "study_dir";
constexpr const char* not_a_placeholder = "If it is meant for the program, put a blank between the two opening braces";

bool is_word_character(unsigned char c) {
  return std::isalnum(c) != 0 || c == '_';
}

bool is_name(std::string_view text) {
  return !text.empty() && text[0] > '9' && std::ranges::all_of(text, is_word_character);
}

bool names_any_of(std::string_view text, const std::vector<std::string>& names) {
  while (!text.empty()) {
    const std::string_view word = text.substr(0, std::ranges::find_if_not(text, is_word_character) - text.begin());
    if (std::ranges::count(names, word) > 0) {
      return true;
    }
    text.remove_prefix(std::max<std::size_t>(word.size(), 1));
  }
  return false;
}

/// Whether `{{` and `inside` are a placeholder with just one closing brace, the first of `behind`. They are not in a
/// list of lists, such as `{{a}, {b}}`.
bool has_lost_a_brace(std::string_view inside, std::string_view behind, const std::vector<std::string>& names) {
  if (!behind.starts_with('}') || std::ranges::count(names, trimmed(inside.substr(0, inside.find(':')))) == 0) {
    return false;
  }
  const std::string_view next = trimmed(behind.substr(1));
  return !next.starts_with(',') || !trimmed(next.substr(1)).starts_with('{');
}

/// Reads what is between the braces. Throws InputError.
void read_formula(std::string_view inside, const std::vector<std::string>& variables, Placeholder& place) {
  // Each `a ? b : c` has a colon of its own.
  if (std::ranges::count(inside, ':') > std::ranges::count(inside, '?')) {
    const std::string_view format = trimmed(inside.substr(inside.rfind(':') + 1));
    const std::optional<NumberFormat> parsed = NumberFormat::parse(format);
    if (!parsed) {
      throw InputError(place.where, fmt::format("{}: \"{}\" is not a format", place.source, format),
                       fmt::format("write one such as 10.3f, 12.5e, 8d, or a width alone. {}", not_a_placeholder));
    }
    place.format = *parsed;
    inside = trimmed(inside.substr(0, inside.rfind(':')));
  }
  if (names_any_of(inside, {folder_name}) && std::ranges::count(variables, folder_name) == 0) {
    throw InputError(place.where, fmt::format("{}: the study's folder is no number", place.source),
                     "write {{study_dir}} alone, and the rest behind the braces");
  }
  try {
    place.formula.emplace(std::string(inside), variables, place.where);
  } catch (const InputError& error) {
    const std::string_view full_stop = error.remedy().ends_with('?') ? "" : ".";
    throw InputError(place.where, fmt::format("{}: {}", place.source, error.cause()),
                     fmt::format("{}{} {}", error.remedy(), full_stop, not_a_placeholder));
  }
}

template <class Replacement>
std::string with_replacements(const TextTemplate& whole, std::string_view folder, const Replacement& of_formula) {
  std::string result;
  std::size_t done = 0;
  for (const Placeholder& place : whole.placeholders()) {
    result.append(whole.text(), done, place.offset - done);
    result += place.formula ? of_formula(place) : std::string(folder);
    done = place.offset + place.source.size();
  }
  return result.append(whole.text(), done);
}

}  // namespace

std::string Placeholder::text_at(std::span<const double> values) const {
  const double value = formula.value()(values);
  if (!std::isfinite(value)) {
    throw InputError(where, fmt::format("{} has no finite value", source),
                     "correct it, or narrow the parameters' ranges");
  }
  const std::optional<std::string> text = format.text_of(value);
  if (!text) {
    throw InputError(where,
                     fmt::format("{} is {:.6g}, which is wider than its {} characters and would shift the columns",
                                 source, value, format.width()),
                     fmt::format("give it fewer decimals or more room, or write the width alone, as in :{}, for as "
                                 "many digits as fit",
                                 format.width()));
  }
  return *text;
}

TextTemplate::TextTemplate(std::string text, const std::vector<std::string>& variables, const Location& where)
    : text_(std::move(text)) {
  constexpr std::size_t most_quoted = 40;
  std::vector<std::string> names = variables;
  names.emplace_back(folder_name);
  const std::string_view whole = text_;
  Location here = where;
  std::size_t counted = 0;
  std::map<std::string_view, Placeholder> known;
  for (std::size_t open = whole.find("{{"); open != std::string_view::npos; open = whole.find("{{", open + 1)) {
    const std::size_t close = std::min(whole.find_first_of("{}", open + 2), whole.size());
    if (whole.substr(open).starts_with("{{{")) {
      continue;  // The innermost pair counts.
    }
    here.line += static_cast<int>(std::ranges::count(whole.substr(counted, open - counted), '\n'));
    counted = open;
    const bool is_closed = whole.substr(close).starts_with("}}");
    const std::string_view source = whole.substr(open, close + (is_closed ? 2 : 1) - open);
    const std::string_view inside = trimmed(whole.substr(open + 2, close - open - 2));
    const bool is_one_name = is_closed && is_name(inside);
    if (is_one_name && std::ranges::count(names, inside) == 0) {
      throw InputError(here, fmt::format("\"{}\" is not a parameter", inside), suggestion(inside, names));
    }
    if (!is_closed && has_lost_a_brace(inside, whole.substr(close), names)) {
      throw InputError(here, fmt::format("{} lacks a closing brace", source),
                       fmt::format("add it. {}", not_a_placeholder));
    }
    if (!is_closed || !names_any_of(inside, names)) {
      other_braces_.push_back({here, std::string(source.substr(0, std::min(source.find('\n'), most_quoted)))});
      continue;
    }
    // A deck may repeat a placeholder for each of its elements, and a parser takes kilobytes. Copies share one.
    const auto [first, is_new] = known.try_emplace(source, Placeholder{here, std::string(source)});
    if (is_new && (inside != folder_name || std::ranges::count(variables, folder_name) > 0)) {
      read_formula(inside, variables, first->second);
    }
    Placeholder& place = placeholders_.emplace_back(first->second);
    place.where = here;
    place.offset = open;
    place.is_name = is_one_name;
  }
}

std::string TextTemplate::filled_in(std::span<const double> values, std::string_view folder) const {
  return with_replacements(*this, folder, [&](const Placeholder& place) { return place.text_at(values); });
}

std::string TextTemplate::outline(std::string_view number, std::string_view folder) const {
  return with_replacements(*this, folder, [&](const Placeholder& /*place*/) { return std::string(number); });
}

}  // namespace mesofit::models
