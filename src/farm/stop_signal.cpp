#include "farm/stop_signal.hpp"

#include <csignal>

namespace mesofit::farm {
namespace {

// A signal handler can reach nothing but a global.
std::atomic<bool> stop_was_signalled = false;
static_assert(std::atomic<bool>::is_always_lock_free);

}  // namespace

const std::atomic<bool>& catch_stop_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGUSR1}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (signal == SIGHUP && action.sa_handler == SIG_IGN) {
      continue;  // under nohup
    }
    action.sa_handler = [](int /*signal*/) { stop_was_signalled = true; };
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
  // A quota on the size of files then gives an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  return stop_was_signalled;
}

}  // namespace mesofit::farm
