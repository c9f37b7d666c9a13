#include "core/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace mesofit {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
int edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<int>> cost(a.size() + 1, std::vector<int>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = static_cast<int>(i + j);
        continue;
      }
      const int replacement = a[i - 1] == b[j - 1] ? 0 : 1;
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + replacement});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string in_order_of_numbers(std::string_view name) {
  constexpr std::size_t digits = 20;
  std::string padded;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t length = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
    padded += length == 0 ? std::string(1, name[at]) : fmt::format("{:0>{}}", name.substr(at, length), digits);
    at += std::max<std::size_t>(length, 1);
  }
  return padded.append(name);
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; });
  return result;
}

std::string_view trimmed(std::string_view text) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

std::optional<std::string> nearest_word(std::string_view word, std::span<const std::string> candidates) {
  std::optional<std::string> nearest;
  int least = std::max(2, static_cast<int>(word.size()) / 2) + 1;
  for (const std::string& candidate : candidates) {
    const int distance = edit_distance(lower_case(word), lower_case(candidate));
    const bool shares_a_letter = distance < static_cast<int>(std::max(word.size(), candidate.size()));
    if (distance < least && shares_a_letter) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string suggestion(std::string_view word, std::span<const std::string> candidates) {
  if (const auto nearest = nearest_word(word, candidates)) {
    return fmt::format("did you mean \"{}\"?", *nearest);
  }
  if (candidates.empty()) {
    return "there are none to choose from";
  }
  return fmt::format("choose from \"{}\"", fmt::join(candidates, "\", \""));
}

std::size_t place_among(const std::vector<std::string>& words, const std::string& word, const Location& where) {
  const auto found = std::ranges::find(words, word);
  if (found == words.end()) {
    throw InputError(where, fmt::format("\"{}\" is not known here", word), suggestion(word, words));
  }
  return found - words.begin();
}

std::string csv_cell(std::string_view text) {
  const bool looks_like_formula = !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos;
  std::string cell = (looks_like_formula ? "'" : "") + std::string(text);
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) {
    return cell;
  }
  std::string quoted = "\"";
  for (const char c : cell) {
    quoted.append(c == '"' ? 2 : 1, c);
  }
  return quoted + '"';
}

std::string xml_escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      result += c;
    } else {
      result += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return result;
}

std::string duration_text(double seconds) {
  if (seconds > 0 && seconds < 1e-3) {
    return "under 1 ms";
  }
  if (seconds < 9.95) {
    return fmt::format("{:.2g} s", std::round(seconds * 1000) / 1000);
  }
  const long whole = std::lround(seconds);
  if (whole < 100) {
    return fmt::format("{} s", whole);
  }
  if (whole < 3600) {
    return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  }
  return fmt::format("{} h {:02} min", whole / 3600, whole % 3600 / 60);
}

}  // namespace mesofit
