#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace mesofit {

/// Waits until `holds()` without keeping a core busy; false if `patience` runs out first. After a brief spin it sleeps
/// for a tenth of the time waited so far: a quick answer is seen quickly, and a slow one costs next to nothing.
template <class Condition>
bool sleep_until(const Condition& holds,
                 std::chrono::steady_clock::duration patience = std::chrono::steady_clock::duration::max()) {
  using Clock = std::chrono::steady_clock;
  constexpr Clock::duration spin = std::chrono::microseconds(50);
  constexpr Clock::duration longest_nap = std::chrono::milliseconds(5);
  const Clock::time_point start = Clock::now();
  while (!holds()) {
    const Clock::duration waited = Clock::now() - start;
    if (waited > patience) {
      return false;
    }
    if (waited > spin) {
      std::this_thread::sleep_for(std::min(waited / 10, longest_nap));
    }
  }
  return true;
}

}  // namespace mesofit
