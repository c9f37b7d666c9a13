#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>

#include "commands/command.hpp"
#include "commands/compare.hpp"
#include "commands/dic.hpp"

namespace mesofit::app {

/// The command line has been answered, with help or with an error.
struct Answered {
  int status = 0;
};

struct ExampleCommand {
  /// Empty for the list.
  std::string name;
  std::filesystem::path folder;
};

struct ReadCommand {
  std::filesystem::path file;
  labdata::Dialect dialect;
  /// Empty, or x and y.
  std::vector<std::string> columns;
  bool is_field = false;
};

struct StudyCommand {
  enum class Action { run, check, status, submit, print_script };

  Action action = Action::run;
  /// Null for `check` and `status`.
  const commands::Command* command = nullptr;
  std::filesystem::path study;
  std::filesystem::path out;
  commands::Choices choices;
  std::optional<int> jobs;
};

struct CompareCommand {
  commands::CompareJob job;
  std::optional<int> jobs;
};

using Invocation = std::variant<Answered, ExampleCommand, ReadCommand, commands::DicJob, StudyCommand, CompareCommand>;

/// Throws InputError.
[[nodiscard]] Invocation parse_arguments(int count, const char* const* words);

}  // namespace mesofit::app
