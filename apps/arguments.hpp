#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>

#include "workflows/dic.hpp"
#include "workflows/job.hpp"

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
  enum class Action { run, check, status, partial_report, submit, print_script };

  Action action = Action::run;
  /// Null for `check` and `status`.
  const workflows::Workflow* workflow = nullptr;
  std::filesystem::path study;
  std::filesystem::path out;
  study::Overrides overrides;
  std::optional<int> jobs;
};

using Command = std::variant<Answered, ExampleCommand, ReadCommand, workflows::DicJob, StudyCommand>;

/// Throws InputError.
[[nodiscard]] Command parse_arguments(int count, const char* const* words);

}  // namespace mesofit::app
