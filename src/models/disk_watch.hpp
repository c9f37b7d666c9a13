#pragma once

#include <chrono>
#include <filesystem>
#include <string_view>

namespace mesofit::models {

/// Notices that the disk under a running program is full. The program seldom says so, since its log is on that disk
/// too, and it may free the room again before it ends.
class DiskWatch {
 public:
  explicit DiskWatch(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// May be called often. It writes to the disk only if that has next to no room left.
  void look();

  /// For the end of a run. After a failure it tries a write in any case, since only that shows a quota.
  [[nodiscard]] bool was_full(bool has_failed);

 private:
  void look_now();

  std::filesystem::path folder_;
  std::chrono::steady_clock::time_point last_look_ = std::chrono::steady_clock::now();
  bool was_full_ = false;
};

/// Whether a program's output has the system's words for a lack of room or memory, or for a failing disk.
[[nodiscard]] bool tells_of_machine_failure(std::string_view output);

}  // namespace mesofit::models
