#include "core/file_digest.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <string>

#include "core/random.hpp"

namespace mesofit {
namespace {

std::optional<std::uint64_t> digest_of_file(const std::filesystem::path& path) {
  constexpr std::uintmax_t longest_block = 16 << 20;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  if (error || !file) {
    return std::nullopt;
  }
  std::string block(std::clamp<std::uintmax_t>(size, 1, longest_block), '\0');
  const auto next_block = [&] {
    file.read(block.data(), std::ssize(block));
    return std::string_view(block).substr(0, file.gcount());
  };
  std::uint64_t digest = stable_hash(next_block());
  for (std::string_view bytes = next_block(); !bytes.empty(); bytes = next_block()) {
    digest = derive_seed(digest, bytes);
  }
  return file.bad() ? std::nullopt : std::optional(digest);
}

/// A link counts by its text and is not followed, and a pipe or a socket by its name alone.
std::optional<std::uint64_t> digest_of_folder(const std::filesystem::path& folder) try {
  const std::set<std::filesystem::directory_entry> entries(std::filesystem::recursive_directory_iterator(folder), {});
  std::uint64_t digest = 0;
  for (const std::filesystem::directory_entry& entry : entries) {
    std::optional<std::uint64_t> own = 0;
    if (entry.is_symlink()) {
      own = stable_hash(std::filesystem::read_symlink(entry).string());
    } else if (entry.is_regular_file()) {
      own = digest_of_file(entry);
    }
    if (!own) {
      return std::nullopt;
    }
    digest = derive_seed(digest, entry.path().lexically_relative(folder).string(), *own);
  }
  return digest;
} catch (const std::filesystem::filesystem_error&) {
  return std::nullopt;
}

}  // namespace

std::optional<FileStamp> stamp_of(const std::filesystem::path& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) {
    return std::nullopt;
  }
  return FileStamp{status.st_ino, status.st_size, status.st_mtim.tv_sec * 1'000'000'000 + status.st_mtim.tv_nsec};
}

std::optional<std::uint64_t> content_digest(const std::filesystem::path& path) {
  std::error_code missing;
  if (std::filesystem::is_directory(path, missing)) {
    return digest_of_folder(path);
  }
  return std::filesystem::is_regular_file(path, missing) ? digest_of_file(path) : std::nullopt;
}

}  // namespace mesofit
