#include "core/shell.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <csignal>
#include <cstring>
#include <vector>

#include "core/error.hpp"
#include "core/patience.hpp"

namespace mesofit {
namespace {

/// A watcher in the command's group reads from a pipe that only this process holds, and ends the group when it closes.
constexpr const char* guarded_shell = R"((trap '' TERM; read -r _; kill -s TERM 0; sleep 1; kill -s KILL 0) <&3 &
exec 3<&- /bin/sh -c "$1")";

std::vector<std::string> environment_for(const ShellCommand& command) {
  std::vector<std::string> settings;
  for (const auto& [name, value] : command.variables) {
    settings.push_back(fmt::format("{}={}", name, value));
  }
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string setting = *entry;
    const std::string name = setting.substr(0, setting.find('='));
    if ((!command.inherits || command.inherits(name)) && !command.variables.contains(name)) {
      settings.push_back(setting);
    }
  }
  return settings;
}

std::vector<char*> c_list(std::vector<std::string>& texts) {
  std::vector<char*> pointers(texts.size() + 1);
  std::ranges::transform(texts, pointers.begin(), [](std::string& text) { return text.data(); });
  return pointers;
}

/// posix_spawn, since some networks of MPI do not survive a fork. Returns an error code.
int spawn_shell(const ShellCommand& command, int lifeline, pid_t& shell) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, command.log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  posix_spawn_file_actions_adddup2(&files, lifeline, 3);
  posix_spawn_file_actions_addchdir_np(&files, command.folder.c_str());

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

  std::vector<std::string> words{"sh", "-c", guarded_shell, "sh", command.line};
  std::vector<std::string> environment = environment_for(command);
  cpu_set_t own_cores;
  const bool has_other_cores = command.cores && sched_getaffinity(0, sizeof own_cores, &own_cores) == 0 &&
                               sched_setaffinity(0, sizeof own_cores, &*command.cores) == 0;
  const int code =
      posix_spawn(&shell, "/bin/sh", &files, &attributes, c_list(words).data(), c_list(environment).data());
  if (has_other_cores) {
    sched_setaffinity(0, sizeof own_cores, &own_cores);
  }
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return code;
}

/// Leaves the process to be collected, so that its number, which is its group's, is not given to another.
bool has_ended(pid_t process) {
  siginfo_t info{};
  return waitid(P_PID, process, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

}  // namespace

std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("_-+=:,./@%").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) {
    return std::string(text);
  }
  std::string word = "'";
  for (const char c : text) {
    word += c == '\'' ? R"('\'')" : std::string(1, c);
  }
  return word + "'";
}

std::optional<int> run_in_shell(const ShellCommand& command) {
  std::array<int, 2> lifeline{-1, -1};
  pid_t shell = 0;
  const int code = pipe2(lifeline.data(), O_CLOEXEC) == 0 ? spawn_shell(command, lifeline[0], shell) : errno;
  close(lifeline[0]);
  if (code != 0) {
    close(lifeline[1]);
    throw RunError(fmt::format("cannot start a shell in {}: {}", command.folder.string(), std::strerror(code)));
  }

  sleep_until([&] { return has_ended(shell) || command.must_end(); });
  const bool ended_itself = has_ended(shell);
  if (!ended_itself) {
    // A launcher within needs a moment to end its ranks, which have groups of their own.
    kill(-shell, SIGTERM);
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
  }
  kill(-shell, SIGKILL);
  close(lifeline[1]);
  int status = 0;
  waitpid(shell, &status, 0);
  if (!ended_itself) {
    return std::nullopt;
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace mesofit
