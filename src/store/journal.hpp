#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <string_view>

#include "store/record_frame.hpp"

namespace mesofit::store {

/// A file of records that only grows, and that a kill at any moment leaves readable.
///
/// It opens with the line `mesofit journal 1`, and each record follows in a frame with its length and checksum. A cut
/// or a damaged block costs only the records in it, and nothing is ever overwritten.
///
/// The heading has no checksum, and one flipped bit turns its 1 into 3, 5 or 9. Where a frame of this format follows,
/// those numbers are therefore taken for damage, and a later format that keeps the frames must skip them.
class Journal {
 public:
  static constexpr int format = 1;

  /// Hands each frame to `read`, if the file exists; a damaged heading counts as a restored frame without content.
  /// Another process may be appending. Throws RunError if the file is no journal, or one of a later format.
  static void read_all(const std::filesystem::path& path, const std::function<void(const Frame&)>& read);

  /// Opens a file that `read_all` has accepted, or creates it. Throws RunError.
  explicit Journal(std::filesystem::path path);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  /// On return the record survives a kill of the process. It survives a loss of power once the file has been flushed,
  /// which is done here unless it was done within the last second. Throws RunError.
  void append(std::string_view record);

 private:
  [[noreturn]] void fail(int code) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
  std::chrono::steady_clock::time_point flushed_;
};

}  // namespace mesofit::store
