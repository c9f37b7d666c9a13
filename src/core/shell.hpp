#pragma once

#include <sched.h>

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace mesofit {

/// One word for a POSIX shell, quoted if it needs to be.
[[nodiscard]] std::string shell_word(std::string_view text);

struct ShellCommand {
  std::string line;
  std::filesystem::path folder;
  /// Takes its standard output and standard error.
  std::filesystem::path log;
  /// Added to this process's environment.
  std::map<std::string, std::string> variables;
  /// Whether it is to have a variable of that environment. Without this it has all.
  std::function<bool(std::string_view name)> inherits;
  /// Those of this process, unless there are others.
  std::optional<cpu_set_t> cores;
  /// Asked now and then.
  std::function<bool()> must_end;
};

/// Runs a command in /bin/sh, and returns its exit status: 128 + N for the signal N, and nothing if it had to be ended.
/// It gets a process group of its own, which ends with it, and also if this process is killed. Throws RunError.
[[nodiscard]] std::optional<int> run_in_shell(const ShellCommand& command);

}  // namespace mesofit
