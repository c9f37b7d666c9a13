#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "models/shell_syntax.hpp"

/// What a script for the shell does with its words, as far as its text tells.
namespace mesofit::models {

/// The variable of the environment by which a script gets the study's folder.
inline constexpr const char* study_variable = "MESOFIT_STUDY_DIR";

enum class WordUse {
  unknown,
  /// The first word of a command.
  program,
  /// A file that a shell runs, and one that another interpreter does.
  shell_script,
  script,
  /// Text that a shell reads once more, as after `sh -c` or `eval`.
  shell_code,
  copied,
  written,
  /// `NAME=value`
  assignment,
  /// What `cd` changes to.
  working_folder
};

struct UsedWord {
  std::string text;
  WordUse use = WordUse::unknown;
};

/// All words in their order. Those of `shell_code` stand in its place.
[[nodiscard]] std::vector<UsedWord> used_words(std::string_view script);

/// The script with something for each `folder_mark` that gives the folder's name as text, in whatever quotes the mark
/// stands. Unless the name is plain, the script reads it from `study_variable`: a shell never runs a variable's value.
[[nodiscard]] std::string with_folder_as_text(std::string_view script, const std::string& folder);

/// Whether a file's `#!` line, or else its name, makes it a script for a shell.
[[nodiscard]] bool is_shell_script(std::string_view name, std::string_view content);

}  // namespace mesofit::models
