#include "models/text_template.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/text.hpp"

namespace mesofit::models {
namespace {

template <class Replacement>
std::string replace_places(std::string_view text, const Replacement& replacement) {
  std::string result;
  std::size_t done = 0;
  for (const Placeholder& place : placeholders_in(text)) {
    result += text.substr(done, place.offset - done);
    result += replacement(place);
    done = place.offset + place.length;
  }
  return result += text.substr(done);
}

/// The quote that is open at the end of a shell's line, or a blank.
char open_quote(std::string_view line) {
  char quote = ' ';
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '\\' && quote != '\'') {
      ++i;
    } else if ((line[i] == '\'' || line[i] == '"') && (quote == ' ' || quote == line[i])) {
      quote = quote == ' ' ? line[i] : ' ';
    }
  }
  return quote;
}

}  // namespace

std::vector<Placeholder> placeholders_in(std::string_view text) {
  constexpr std::size_t longest = 80;
  const auto is_word_character = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  std::vector<Placeholder> places;
  for (std::size_t open = text.find("{{"); open != std::string_view::npos; open = text.find("{{", open + 1)) {
    const std::size_t inside = text.substr(open + 2, longest).find("}}");
    const std::string_view name = inside == std::string_view::npos ? "" : trimmed(text.substr(open + 2, inside));
    if (!name.empty() && name[0] > '9' && std::ranges::all_of(name, is_word_character)) {
      places.push_back({std::string(name), open, inside + 4});
    }
  }
  return places;
}

std::string filled_in(std::string_view text, const std::map<std::string, std::string>& values) {
  return replace_places(text, [&](const Placeholder& place) { return values.at(place.name); });
}

std::string with_shell_variable(std::string_view line, std::string_view name, std::string_view variable) {
  return replace_places(line, [&](const Placeholder& place) {
    if (place.name != name) {
      return std::string(line.substr(place.offset, place.length));
    }
    switch (open_quote(line.substr(0, place.offset))) {
      case '"':
        return fmt::format("${{{}}}", variable);
      case '\'':
        return fmt::format("'\"${}\"'", variable);
      default:
        return fmt::format("\"${}\"", variable);
    }
  });
}

}  // namespace mesofit::models
