#pragma once

#include <string>
#include <string_view>
#include <vector>

/// As much of the POSIX shell's grammar as it takes to find the words of a script, and the quotes around a place in it.
namespace mesofit::models {

/// Stands for the study's folder in a script that is to be parsed. No script has this character of its own.
inline constexpr char folder_mark = '\0';

enum class Quoting {
  none,
  single_quotes,
  double_quotes,
  /// After `<<END` variables are expanded, and after `<<'END'` they are not.
  here_document,
  literal_here_document,
  comment
};

struct ShellWord {
  enum class Role { argument, input, output, here_document, comment };

  Role role = Role::argument;
  /// Without its quotes. Variables are left as they are written, and a command substitution is `$()`.
  std::string text;
  /// For each `folder_mark` in the text, its number among those of the script.
  std::vector<std::size_t> marks;
};

/// One program with its arguments and redirections.
using SimpleCommand = std::vector<ShellWord>;

struct ShellSyntax {
  /// Those within substitutions too. Each comment is one of its own.
  std::vector<SimpleCommand> commands;
  /// Around each `folder_mark`, in their order.
  std::vector<Quoting> quotings;
};

/// Makes what it can of a script with errors.
[[nodiscard]] ShellSyntax parse_shell(std::string_view script);

}  // namespace mesofit::models
