#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

/// Texts with places such as `{{E}}`. Only a name between the braces makes a place, so `{{print $1}}` stays as it is.
namespace mesofit::models {

struct Placeholder {
  std::string name;
  /// Where it begins, and its length with the braces.
  std::size_t offset = 0;
  std::size_t length = 0;
};

[[nodiscard]] std::vector<Placeholder> placeholders_in(std::string_view text);

/// `values` must have every name.
[[nodiscard]] std::string filled_in(std::string_view text, const std::map<std::string, std::string>& values);

/// A shell's command line in which `{{name}}` reads the environment's `variable`, as one word and in whatever quotes
/// it stands. So no character of the value can be taken for the shell's.
[[nodiscard]] std::string with_shell_variable(std::string_view line, std::string_view name, std::string_view variable);

}  // namespace mesofit::models
