#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <string_view>

namespace mesofit::store {

/// A file of records that only grows, and that a kill at any moment leaves readable.
///
/// It opens with the line `mesofit journal 1`. A record is the mark `\nREC`, the length of its content and the
/// content's CRC-32 (both 32 bits, little-endian), and the content. A reader passes over whatever is not a whole
/// record, so a cut or a damaged block costs only the records in it, and nothing is ever overwritten.
class Journal {
 public:
  static constexpr int format = 1;

  /// Hands each whole record to `read`, if the file exists. Another process may be appending. Throws RunError.
  static void read_all(const std::filesystem::path& path, const std::function<void(std::string_view)>& read);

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
