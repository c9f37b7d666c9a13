#include "store/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <boost/crc.hpp>
#include <cerrno>
#include <cstring>

#include "core/files.hpp"
#include "store/bytes.hpp"

namespace mesofit::store {
namespace {

constexpr std::string_view record_mark = "\nREC";
constexpr std::size_t record_head = record_mark.size() + 8;

std::string heading() {
  return fmt::format("mesofit journal {}\n", Journal::format);
}

std::uint32_t checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

void read_records(std::string_view content, const std::function<void(std::string_view)>& read) {
  std::size_t place = content.find(record_mark);
  while (place != std::string_view::npos && content.size() - place >= record_head) {
    ByteReader head(content.substr(place + record_mark.size()));
    const std::size_t length = head.count();
    const std::string_view record = content.substr(place + record_head, length);
    // The zeros that a loss of power can leave would pass for an empty record.
    const bool whole = length > 0 && record.size() == length && checksum(record) == head.count();
    if (whole) {
      read(record);
    }
    place = content.find(record_mark, place + (whole ? record_head + length : 1));
  }
}

}  // namespace

void Journal::read_all(const std::filesystem::path& path, const std::function<void(std::string_view)>& read) {
  const std::string content = std::filesystem::exists(path) ? read_input_file(path) : "";
  if (!content.starts_with(heading()) && !heading().starts_with(content)) {
    throw RunError(fmt::format("{} is not a journal of format {}; use the mesofit that wrote it, or another folder",
                               path.string(), format));
  }
  read_records(content, read);
}

Journal::Journal(std::filesystem::path path) : path_(std::move(path)) {
  if (!std::filesystem::exists(path_) || std::filesystem::file_size(path_) < heading().size()) {
    write_file(path_, heading());
  }
  descriptor_ = ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (descriptor_ < 0) {
    fail(errno);
  }
}

Journal::~Journal() {
  ::fsync(descriptor_);
  ::close(descriptor_);
}

void Journal::append(std::string_view record) {
  ByteWriter head;
  head.count(record.size());
  head.count(checksum(record));
  const std::string whole = std::string(record_mark) + head.bytes() + std::string(record);
  for (std::string_view rest = whole; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) {
      fail(errno);
    }
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }

  if (const auto now = std::chrono::steady_clock::now(); now - flushed_ > std::chrono::seconds(1)) {
    if (::fsync(descriptor_) != 0) {
      fail(errno);
    }
    flushed_ = now;
  }
}

void Journal::fail(int code) const {
  throw RunError(fmt::format("cannot write {}: {}; the samples so far are kept, so mend that and run again",
                             path_.string(), std::strerror(code)));
}

}  // namespace mesofit::store
