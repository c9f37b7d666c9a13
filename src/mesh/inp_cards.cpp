#include "mesh/inp_cards.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace mesofit::mesh {
namespace {

/// Takes the first line off `rest`, whichever way it ends.
std::string_view take_inp_line(std::string_view& rest) {
  const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
  const std::string_view line = rest.substr(0, end);
  rest.remove_prefix(std::min(end + (rest.substr(end).starts_with("\r\n") ? 2 : 1), rest.size()));
  return trimmed(line);
}

std::string_view unquoted(std::string_view text) {
  text = trimmed(text);
  return text.size() > 1 && text.starts_with('"') && text.ends_with('"') ? text.substr(1, text.size() - 2) : text;
}

std::string keyword_form(std::string_view text) {
  std::string word = lower_case(text);
  std::erase_if(word, [](char c) { return c == ' ' || c == '\t'; });
  return word;
}

void add_parameters(std::span<const std::string_view> fields, InpCard& card) {
  for (const std::string_view field : fields) {
    const std::size_t sign = std::min(field.find('='), field.size());
    card.parameters[keyword_form(field.substr(0, sign))] = unquoted(field.substr(std::min(sign + 1, field.size())));
  }
}

/// A keyword's line that ends with a comma goes on in the next. Many files have that comma before their data too.
bool goes_on_with_parameters(std::string_view line) {
  const std::string first = keyword_form(line.substr(0, line.find(',')));
  return first.find('=') != std::string::npos || first == "generate" || first == "internal" || first == "unsorted";
}

}  // namespace

void InpLine::refuse(std::string_view cause, std::string_view remedy) const {
  throw InputError(where(), cause, remedy);
}

std::vector<std::string_view> InpLine::fields() const {
  std::vector<std::string_view> found;
  bool is_quoted = false;
  for (std::size_t begin = 0, end = 0; end <= text.size(); ++end) {
    if (end == text.size() || (text[end] == ',' && !is_quoted)) {
      found.push_back(unquoted(text.substr(begin, end - begin)));
      begin = end + 1;
    } else if (text[end] == '"') {
      is_quoted = !is_quoted;
    }
  }
  while (!found.empty() && found.back().empty()) {
    found.pop_back();
  }
  return found;
}

double InpLine::real(std::string_view field) const {
  // Fortran writes the exponent of a double with a D.
  std::string digits = lower_case(field.substr(field.starts_with('+') ? 1 : 0));
  std::ranges::replace(digits, 'd', 'e');
  const double value = field.empty() ? 0 : as_number<double>(digits).value_or(NAN);
  constexpr double largest = 1e30;
  if (!(std::abs(value) < largest)) {
    refuse(
        fmt::format("\"{:.40}\" is not the number that belongs here", field),
        field.starts_with('<') ? "put in the parameter's value" : "write numbers with decimal points, between commas");
  }
  return value;
}

int InpLine::label(std::string_view field) const {
  const int value = as_number<int>(field).value_or(-1);
  if (value < 0) {
    refuse(fmt::format("\"{:.40}\" is not the number of a node or an element", field),
           "write whole numbers, between commas");
  }
  return value;
}

std::string InpCard::find(const std::string& parameter) const {
  return has(parameter) ? parameters.at(parameter) : "";
}

std::string InpCard::at(const std::string& parameter) const {
  if (find(parameter).empty()) {
    line.refuse(fmt::format("this keyword lacks its parameter {}", parameter),
                fmt::format("add \", {}=...\"", parameter));
  }
  return find(parameter);
}

InpDeck::InpDeck(std::string_view content, const std::string& file, const IncludeReader& read_include)
    : read_include_(read_include) {
  read(content, files_.emplace_back(file), 0);
}

void InpDeck::read(std::string_view content, const std::string& file, int depth) {
  if (content.find('\0') != std::string_view::npos) {
    throw InputError({file}, "this is no plain text", "save it in ASCII or UTF-8");
  }
  constexpr std::string_view byte_order_mark = "\uFEFF";
  content.remove_prefix(content.starts_with(byte_order_mark) ? byte_order_mark.size() : 0);
  for (int number = 1; !content.empty(); ++number) {
    InpLine line{take_inp_line(content), &file, number};
    if (line.text.empty() || line.text.starts_with("**")) {
      continue;
    }
    if (!line.text.starts_with('*')) {
      // What stands before the first keyword is passed over, as CalculiX does.
      if (!cards_.empty()) {
        cards_.back().data.push_back(line);
      }
      continue;
    }
    const std::vector<std::string_view> fields = line.fields();
    InpCard card{.keyword = keyword_form(fields[0].substr(1)), .line = line};
    add_parameters(std::span(fields).subspan(1), card);
    for (std::string_view ahead = content; line.text.ends_with(','); content = ahead, ++number) {
      line.text = take_inp_line(ahead);
      if (line.text.starts_with('*') || !goes_on_with_parameters(line.text)) {
        break;
      }
      add_parameters(line.fields(), card);
    }
    // The lines of an included file may be the data of the card before, so *Include is no card of its own.
    if (card.keyword == "include") {
      include(card.line, card.at("input"), depth);
      continue;
    }
    cards_.push_back(card);
    if (card.has("input") && (card.keyword == "node" || card.keyword == "element")) {
      include(card.line, card.at("input"), depth);
    }
  }
}

// Abaqus and CalculiX look in the folder of the job. Other programs write names from the folder of the including file.
void InpDeck::include(const InpLine& line, std::string name, int depth) {
  constexpr int most_levels = 16;
  constexpr std::size_t most_files = 1000;
  if (depth >= most_levels || files_.size() > most_files) {
    line.refuse(
        fmt::format("files are included more than {} levels deep, or more than {} times", most_levels, most_files),
        "see that no file includes itself");
  }
  std::ranges::replace(name, '\\', '/');
  std::filesystem::path path = std::filesystem::path(files_[0]).parent_path() / name;
  const std::filesystem::path beside = std::filesystem::path(*line.file).parent_path() / name;
  if (std::error_code error; !std::filesystem::exists(path, error) && std::filesystem::exists(beside, error)) {
    path = beside;
  }
  const std::string& content = contents_.emplace_back(read_include_(path, line.where()));
  read(content, files_.emplace_back(path.string()), depth + 1);
}

}  // namespace mesofit::mesh
