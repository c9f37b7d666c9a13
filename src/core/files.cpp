#include "core/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

namespace mesofit {
namespace {

[[noreturn]] void throw_write_error(const std::filesystem::path& path, int code) {
  throw RunError(fmt::format("cannot write {}: {}; check the folder's free space and permissions, and run again",
                             path.string(), std::strerror(code)));
}

void flush_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) {
    throw_write_error(path, errno);
  }
  const int code = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  if (code != 0) {
    throw_write_error(path, code);
  }
}

}  // namespace

std::string read_input_file(const std::filesystem::path& path, const Location& named_at) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  std::ifstream stream(path, std::ios::binary);
  if (is_folder || !stream) {
    throw InputError(named_at,
                     fmt::format("cannot read \"{}\": {}", path.string(), std::strerror(is_folder ? EISDIR : errno)),
                     named_at.line > 0 ? "give its path relative to the study file" : "check the path");
  }
  std::ostringstream content;
  content << stream.rdbuf();
  return std::move(content).str();
}

void replace_file(const std::filesystem::path& path, const std::function<void(const std::filesystem::path&)>& write) {
  std::filesystem::path partial = path;
  partial += ".mesofit-partial";  // A name that no file of the user's has.
  try {
    write(partial);
    flush_to_disk(partial);
    std::error_code error;
    std::filesystem::rename(partial, path, error);
    if (error) {
      throw_write_error(path, error.value());
    }
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    throw;
  }
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  replace_file(path, [&](const std::filesystem::path& partial) {
    std::ofstream stream(partial, std::ios::binary);
    stream.write(content.data(), static_cast<std::streamsize>(content.size()));
    stream.close();
    if (!stream) {
      throw_write_error(path, errno);
    }
  });
}

}  // namespace mesofit
