#include "store/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "core/files.hpp"
#include "core/text.hpp"

namespace mesofit::store {
namespace {

constexpr std::string_view heading_words = "mesofit journal ";

std::string heading() {
  return fmt::format("{}{}\n", heading_words, Journal::format);
}

/// The number in the first line, if that is the heading of a later format and not a damaged one of this.
std::optional<int> later_format(std::string_view content) {
  if (!content.starts_with(heading_words)) {
    return std::nullopt;
  }
  const std::string_view digits = content.substr(0, content.find('\n')).substr(heading_words.size());
  const int number = as_number<int>(digits).value_or(0);
  // Either the line break has become a digit, or one bit of the digit has flipped.
  const bool may_be_damage = digits.size() > 1 || number == 3 || number == 5 || number == 9;
  const bool has_our_records = starts_with_whole_frame(content.substr(std::min(heading().size(), content.size())));
  if (number <= Journal::format || (may_be_damage && has_our_records)) {
    return std::nullopt;
  }
  return number;
}

/// Whether no more than one byte differs from the heading.
bool is_nearly_heading(std::string_view content) {
  const std::string whole = heading();
  if (content.size() < whole.size()) {
    return false;
  }
  const std::size_t after_wrong = std::ranges::mismatch(whole, content).in1 - whole.begin() + 1;
  return after_wrong > whole.size() || content.substr(after_wrong).starts_with(whole.substr(after_wrong));
}

}  // namespace

void Journal::read_all(const std::filesystem::path& path, const std::function<void(const Frame&)>& read) {
  const std::string content = std::filesystem::exists(path) ? read_input_file(path) : "";
  if (const std::optional<int> later = later_format(content)) {
    throw RunError(
        fmt::format("{0} is not a journal of format {1}, but of format {2}; use the mesofit that wrote it, or another "
                    "folder. If no later mesofit has worked here, its first line is damaged: write {1} for the {2}",
                    path.string(), format, *later));
  }
  const bool has_heading = content.starts_with(heading()) || heading().starts_with(content);
  if (!has_heading) {
    read({FrameCondition::restored, 0, {}});
  }
  bool is_journal = has_heading || is_nearly_heading(content);
  read_frames(content, heading().size(), [&](const Frame& frame) {
    is_journal = is_journal || frame.condition == FrameCondition::whole;
    read(frame);
  });
  if (!is_journal) {
    throw RunError(fmt::format("{} is not a journal of format {}; move it away, or name another folder with --out",
                               path.string(), format));
  }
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
  const std::string whole = framed(record);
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
