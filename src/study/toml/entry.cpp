#include "study/toml/entry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

#include "core/files.hpp"
#include "core/text.hpp"

namespace mesofit::study {
namespace {

std::string kind_of(const toml::node& node) {
  if (const auto text = node.value_exact<std::string>()) {
    return fmt::format("the text \"{}\"", *text);
  }
  if (node.is_number()) {
    return fmt::format("the number {}", node.value_or(0.0));
  }
  if (node.is_boolean()) {
    return "true or false";
  }
  if (node.is_table()) {
    return "a table";
  }
  return node.is_array() ? "a list" : "a date or time";
}

}  // namespace

void Entry::refuse(std::string_view cause, std::string_view remedy) const {
  throw InputError(where_, cause, remedy);
}

void Entry::refuse_kind(std::string_view wanted, std::string_view remedy) const {
  refuse(fmt::format("this must be {}, not {}", wanted, kind_of(*node_)), remedy);
}

double Entry::number() const {
  if (!node_->is_number()) {
    refuse_kind("a number", "write one without quotes, such as 2.5");
  }
  const double value = node_->is_integer() ? static_cast<double>(node_->as_integer()->get()) : node_->value_or(0.0);
  if (!std::isfinite(value)) {
    refuse(fmt::format("{} is not a finite number", value), "give one that is");
  }
  return value;
}

double Entry::positive_number() const {
  if (number() <= 0) {
    refuse(fmt::format("{} is not positive", number()), "give a number above 0");
  }
  return number();
}

std::int64_t Entry::integer(std::int64_t least, std::int64_t most) const {
  const std::string remedy = fmt::format("give a whole number from {} to {}", least, most);
  // toml++ would convert it without a look at its size.
  if (node_->is_floating_point() && !(std::abs(node_->value_or(0.0)) < 0x1p63)) {
    refuse(fmt::format("{} is out of range", node_->value_or(0.0)), remedy);
  }
  const auto value = node_->is_number() ? node_->value<std::int64_t>() : std::nullopt;
  if (!value) {
    refuse_kind("a whole number", remedy);
  }
  if (*value < least || *value > most) {
    refuse(fmt::format("{} is out of range", *value), remedy);
  }
  return *value;
}

bool Entry::flag() const {
  if (!node_->is_boolean()) {
    refuse_kind("true or false", "write one of the two, without quotes");
  }
  return node_->as_boolean()->get();
}

std::string Entry::text() const {
  if (!is_text()) {
    refuse_kind("text", "write it in quotes");
  }
  return node_->as_string()->get();
}

std::string Entry::one_of(const std::vector<std::string>& words) const {
  return words[choice(words)];
}

std::filesystem::path Entry::path() const {
  if (text().empty()) {
    refuse("this names no file", "give its path relative to the study file");
  }
  return std::filesystem::path(where_.file).parent_path() / text();
}

std::vector<Entry> Entry::items() const {
  if (!is_list()) {
    return {*this};
  }
  std::vector<Entry> result;
  for (const toml::node& item : *node_->as_array()) {
    result.emplace_back(item, Location{where_.file, static_cast<int>(item.source().begin.line), where_.key});
  }
  if (result.empty()) {
    refuse("the list is empty", "give at least one item");
  }
  return result;
}

const toml::table& Entry::table() const {
  if (!is_table()) {
    refuse_kind("a table", "write it as { key = value, ... } or under a [heading]");
  }
  return *node_->as_table();
}

std::vector<Entry> Entry::members() const {
  std::vector<Entry> result;
  for (const auto& [key, node] : table()) {
    result.push_back(at(std::string(key.str())));
  }
  std::ranges::stable_sort(result, std::less{}, [](const Entry& entry) {
    return std::pair(entry.node_->source().begin.line, entry.node_->source().begin.column);
  });
  return result;
}

std::vector<std::string> Entry::keys() const {
  std::vector<std::string> result;
  for (const Entry& member : members()) {
    result.push_back(member.name());
  }
  return result;
}

void Entry::allow(const std::vector<std::string>& keys) const {
  for (const Entry& member : members()) {
    if (std::ranges::find(keys, member.name()) != keys.end()) {
      continue;
    }
    // A key that the table has already cannot be given again.
    if (const auto nearest = nearest_word(member.name(), keys); nearest && find(*nearest)) {
      member.refuse("unknown key", fmt::format(R"(leave it out, or choose from "{}")", fmt::join(keys, R"(", ")")));
    }
    member.refuse("unknown key", suggestion(member.name(), keys));
  }
  is_vetted_ = true;
}

std::optional<Entry> Entry::find(const std::string& key) const {
  const toml::node* node = table().get(key);
  if (node == nullptr) {
    return std::nullopt;
  }
  Entry member(*node, {where_.file, static_cast<int>(node->source().begin.line),
                       where_.key.empty() ? key : where_.key + "." + key});
  member.name_ = key;
  return member;
}

Entry Entry::at(const std::string& key) const {
  if (auto member = find(key)) {
    return *member;
  }
  // The keys that select a kind are read before the others can be checked.
  const std::vector<std::string> present = keys();
  if (const auto similar = nearest_word(key, present); similar && key.size() > 2 && !is_vetted_) {
    at(*similar).refuse(fmt::format("the key \"{}\" is missing", key),
                        fmt::format("add it, or correct \"{}\" if that is meant for it", *similar));
  }
  refuse(fmt::format("the key \"{}\" is missing", key), "add it");
}

bool Entry::chooses(const std::string& key, const char* usual, const char* other) const {
  const auto member = find(key);
  return member && member->choice({usual, other}) == 1;
}

std::optional<int> Entry::find_integer(const std::string& key, int least, int most) const {
  const auto member = find(key);
  return member ? std::optional(static_cast<int>(member->integer(least, most))) : std::nullopt;
}

std::optional<Seed> Entry::find_seed() const {
  const auto member = find("seed");
  return member ? std::optional<Seed>(member->integer(0, std::numeric_limits<std::int64_t>::max())) : std::nullopt;
}

std::vector<Entry> Entry::items_of(const std::string& key) const {
  const auto member = find(key);
  return member && !member->is_empty_list() ? member->items() : std::vector<Entry>();
}

std::vector<Entry> Entry::members_of(const std::string& key) const {
  const auto member = find(key);
  return member ? member->members() : std::vector<Entry>();
}

void Entry::flatten(const std::string& key, Settings& settings) const {
  if (is_table()) {
    for (const Entry& member : members()) {
      member.flatten(key + "." + member.name(), settings);
    }
  } else if (is_list()) {
    for (int index = 0; const Entry& item : is_empty_list() ? std::vector<Entry>() : items()) {
      item.flatten(fmt::format("{}.{}", key, ++index), settings);
    }
  } else if (is_text()) {
    std::string compact = text();
    std::erase_if(compact, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
    settings[key] = compact;
  } else {
    settings[key] = fmt::format("{}", number());
  }
}

std::string toml_literal(const toml::node& node) {
  if (node.is_floating_point()) {
    return fmt::format("{}", node.as_floating_point()->get());
  }
  std::ostringstream text;
  text << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
  return text.str();
}

toml::table parse_document(std::string_view content, const std::filesystem::path& file) {
  if (content.starts_with("\xFF\xFE") || content.starts_with("\xFE\xFF")) {
    throw InputError({file.string(), 1}, "the file is saved as UTF-16", "save it as UTF-8");
  }
  try {
    return toml::parse(content, file.string());
  } catch (const toml::parse_error& error) {
    throw InputError({file.string(), static_cast<int>(error.source().begin.line)},
                     fmt::format("this is not TOML ({})", error.description()),
                     error.description().find("redefine") != std::string_view::npos
                         ? "keep one of the two"
                         : "write key = value, with text and expressions in straight quotes and decimals with a point, "
                           "and save the file as UTF-8");
  }
}

}  // namespace mesofit::study
