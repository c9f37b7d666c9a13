#pragma once

#include <atomic>

namespace mesofit::farm {

inline constexpr int interrupted_status = 75;

/// From here on SIGINT, SIGTERM, SIGHUP and SIGUSR1 only set the flag that this returns. Launchers pass SIGUSR1 on to
/// their ranks without ending them.
const std::atomic<bool>& catch_stop_signals();

}  // namespace mesofit::farm
