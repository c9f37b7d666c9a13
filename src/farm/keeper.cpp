#include "farm/keeper.hpp"

#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <deque>

#include "core/machine.hpp"
#include "farm/crash_notes.hpp"

namespace mesofit::farm {
namespace {

/// Returns the rank's status, as `waitpid` gives it.
int watch_rank(pid_t rank, const sigset_t& signals) {
  // A large process takes seconds to die, and the kernel has counted it before.
  constexpr std::size_t seconds_remembered = 20;
  constexpr timespec second{.tv_sec = 1, .tv_nsec = 0};
  std::deque kills{kills_for_memory()};
  int status = 0;
  while (waitpid(rank, &status, WNOHANG) == 0) {
    if (const int signal = sigtimedwait(&signals, nullptr, &second); signal < 0) {
      kills.push_front(kills_for_memory());
      kills.resize(std::min(kills.size(), seconds_remembered));
    } else if (signal != SIGCHLD) {
      kill(rank, signal);
    }
  }
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL && kills_for_memory() > kills.back()) {
    note_kill_for_memory();
  }
  return status;
}

[[noreturn]] void end_like(int status) {
  if (WIFSIGNALED(status)) {
    const rlimit no_core{};
    setrlimit(RLIMIT_CORE, &no_core);
    std::signal(WTERMSIG(status), SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    raise(WTERMSIG(status));
  }
  _exit(WEXITSTATUS(status));
}

}  // namespace

void fork_keeper() {
  share_crash_watch();
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGUSR1}) {
    sigaddset(&signals, signal);
  }
  sigset_t usual_mask;
  sigprocmask(SIG_BLOCK, &signals, &usual_mask);
  std::signal(SIGCHLD, SIG_DFL);
  const pid_t keeper = getpid();
  const pid_t rank = fork();
  if (rank == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != keeper) {
      _exit(1);
    }
  }
  // If no process can be made, this one is the rank, and does without.
  if (rank <= 0) {
    sigprocmask(SIG_SETMASK, &usual_mask, nullptr);
    return;
  }
  const int status = watch_rank(rank, signals);
  while (master_will_find_note() && sigwaitinfo(&signals, nullptr) != SIGTERM) {
  }
  end_like(status);
}

}  // namespace mesofit::farm
