#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <future>
#include <vector>

namespace mesofit::fullfield {

/// Calls `work` for 0 to `count` - 1, in any order, on the calling thread and `threads` - 1 others.
inline void for_each_index(int count, int threads, const std::function<void(int)>& work) {
  std::atomic<int> next = 0;
  const auto take_turns = [&] {
    for (int index = next++; index < count; index = next++) {
      work(index);
    }
  };
  std::vector<std::future<void>> others(std::max(0, std::min(threads, count) - 1));
  std::ranges::generate(others, [&] { return std::async(std::launch::async, take_turns); });
  take_turns();
  std::ranges::for_each(others, &std::future<void>::get);
}

}  // namespace mesofit::fullfield
