#include "farm/stop_signal.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>

namespace mesofit::farm {
namespace {

// A signal handler can reach nothing but a global.
std::atomic<bool> stop_was_signalled = false;
static_assert(std::atomic<bool>::is_always_lock_free);

std::atomic<std::time_t> signalled_at = 0;

void note_stop(int signal) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::time_t milliseconds = 1000 * now.tv_sec + now.tv_nsec / 1'000'000;
  if (!stop_was_signalled.exchange(true)) {
    signalled_at = milliseconds;
  } else if (signal == SIGINT && milliseconds - signalled_at > 500) {
    _exit(interrupted_status);
  }
}

}  // namespace

const std::atomic<bool>& catch_stop_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGUSR1}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (signal == SIGHUP && action.sa_handler == SIG_IGN) {
      continue;  // under nohup
    }
    action.sa_handler = note_stop;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
  return stop_was_signalled;
}

}  // namespace mesofit::farm
