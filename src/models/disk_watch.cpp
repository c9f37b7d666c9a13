#include "models/disk_watch.hpp"

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <string>

#include "core/text.hpp"

namespace mesofit::models {
namespace {

bool is_nearly_full(const std::filesystem::path& folder) {
  constexpr unsigned long little_room = 1 << 20;
  struct statvfs disk {};
  if (statvfs(folder.c_str(), &disk) != 0) {
    return false;
  }
  return (disk.f_blocks > 0 && disk.f_bavail * disk.f_frsize < little_room) || (disk.f_files > 0 && disk.f_favail == 0);
}

/// The figures of a file system may leave out a quota, or a reserve for root. A write tells the truth.
bool refuses_a_write(const std::filesystem::path& folder) {
  const std::string block(1 << 14, 'x');
  const std::filesystem::path probe = folder / ".mesofit-probe";
  const auto is_for_lack_of_room = [] { return errno == ENOSPC || errno == EDQUOT; };
  const int descriptor = open(probe.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  if (descriptor < 0) {
    return is_for_lack_of_room();
  }
  const ssize_t written = write(descriptor, block.data(), block.size());
  bool is_refused = written < 0 ? is_for_lack_of_room() : written < std::ssize(block);
  // NFS reports it when the file is closed.
  is_refused = (close(descriptor) != 0 && is_for_lack_of_room()) || is_refused;
  unlink(probe.c_str());
  return is_refused;
}

}  // namespace

void DiskWatch::look_now() {
  last_look_ = std::chrono::steady_clock::now();
  was_full_ = was_full_ || (is_nearly_full(folder_) && refuses_a_write(folder_));
}

void DiskWatch::look() {
  // Often enough to catch a program that cleans up at once, and seldom enough for a shared file system.
  constexpr auto between_looks = std::chrono::milliseconds(250);
  if (std::chrono::steady_clock::now() - last_look_ > between_looks) {
    look_now();
  }
}

bool DiskWatch::was_full(bool has_failed) {
  look_now();
  return was_full_ || (has_failed && refuses_a_write(folder_));
}

bool tells_of_machine_failure(std::string_view output) {
  const std::string words = lower_case(output);
  return std::ranges::any_of(
      std::array{"no space left on device", "disk quota exceeded", "disk full", "disk is full", "file too large",
                 "file size limit exceeded", "input/output error", "i/o error", "read-only file system",
                 "stale file handle", "cannot allocate memory", "out of memory", "memoryerror", "bad_alloc"},
      [&](std::string_view phrase) { return words.find(phrase) != std::string::npos; });
}

}  // namespace mesofit::models
