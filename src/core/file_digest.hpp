#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

/// Two ways to learn whether a file has changed: a cheap one for a moment, and one that lasts.
namespace mesofit {

/// What the file system tells of a file without reading it. It changes when the file is written or replaced, and also
/// when it is copied to another place.
struct FileStamp {
  std::uint64_t inode = 0;
  std::int64_t size = 0;
  std::int64_t modified_nanoseconds = 0;

  bool operator==(const FileStamp&) const = default;
};

/// Nothing if there is no such file.
[[nodiscard]] std::optional<FileStamp> stamp_of(const std::filesystem::path& path);

/// A hash of a file's bytes, which is their stable_hash up to 16 MB, or of all names and bytes in a folder. Nothing if
/// it is missing or cannot be read.
[[nodiscard]] std::optional<std::uint64_t> content_digest(const std::filesystem::path& path);

}  // namespace mesofit
