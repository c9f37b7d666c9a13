#include "store/record_frame.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <boost/crc.hpp>
#include <optional>

#include "store/bytes.hpp"

namespace mesofit::store {
namespace {

constexpr std::string_view frame_mark = "\nREC";
constexpr std::size_t frame_head = frame_mark.size() + 8;

std::uint32_t checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

std::size_t stated_length(std::string_view frame) {
  return ByteReader(frame.substr(frame_mark.size())).count();
}

std::uint32_t stated_checksum(std::string_view frame) {
  return ByteReader(frame.substr(frame_mark.size() + 4)).count();
}

/// Whether the bytes begin with the mark, but for one byte at most, and go on beyond a frame's head.
bool may_start_frame(std::string_view bytes) {
  if (bytes.size() <= frame_head) {
    return false;
  }
  int wrong = 0;
  for (std::size_t i = 0; i < frame_mark.size(); ++i) {
    wrong += bytes[i] == frame_mark[i] ? 0 : 1;
  }
  return wrong <= 1;
}

/// Single-error correction by error trapping. A CRC is linear, so the syndrome (the stated checksum xor the actual one)
/// is what the error alone leaves in the shift register. Run backwards, the register holds just the wrong bits of a
/// byte when it reaches that byte.
std::optional<std::string> with_one_byte_corrected(std::string_view content, std::uint32_t syndrome) {
  constexpr std::uint32_t reflected_polynomial = 0xedb88320;
  // Each error that is allowed for explains a random syndrome with a chance of 2^-32. So longer records get only
  // single bits corrected, and the longest nothing.
  constexpr std::size_t most_errors_allowed_for = 1 << 20;
  const bool allows_any_byte = 255 * content.size() <= most_errors_allowed_for;
  if (8 * content.size() > most_errors_allowed_for) {
    return std::nullopt;
  }

  std::string corrected(content);
  int explanations = 0;
  for (const int shift : {0, 8, 16, 24}) {
    const bool is_in_stated_checksum = (syndrome & ~(0xffU << shift)) == 0;
    explanations += is_in_stated_checksum ? 1 : 0;
  }
  std::uint32_t error = syndrome;
  for (std::size_t place = content.size(); place-- > 0;) {
    for (int bit = 0; bit < 8; ++bit) {
      const bool was_fed_back = (error >> 31) != 0;
      error = was_fed_back ? ((error ^ reflected_polynomial) << 1) | 1 : error << 1;
    }
    if (error <= 0xff && (allows_any_byte || std::has_single_bit(error))) {
      corrected[place] = static_cast<char>(corrected[place] ^ error);
      ++explanations;
    }
  }
  return explanations == 1 ? std::optional(corrected) : std::nullopt;
}

/// The content of the frame that the bytes begin with, if one wrong byte explains why it is not whole.
std::optional<std::string> restored_content(std::string_view bytes) {
  const std::string_view rest = bytes.substr(frame_head);
  const std::size_t length = stated_length(bytes);
  const bool has_room = length > 0 && length <= rest.size();
  const std::uint32_t syndrome = has_room ? checksum(rest.substr(0, length)) ^ stated_checksum(bytes) : 0;
  if (has_room && syndrome == 0) {
    return std::string(rest.substr(0, length));  // The mark was wrong.
  }
  if (!bytes.starts_with(frame_mark)) {
    return std::nullopt;
  }
  // If the length is wrong, the content ends where the damage does, or at the mark of a frame that is cut short.
  for (const std::string_view content : std::array{rest, rest.substr(0, rest.find(frame_mark))}) {
    if (!content.empty() && checksum(content) == stated_checksum(bytes)) {
      return std::string(content);
    }
  }
  return has_room ? with_one_byte_corrected(rest.substr(0, length), syndrome) : std::nullopt;
}

/// Whether the bytes are the beginning of a frame, and no more.
bool is_cut_short(std::string_view bytes) {
  if (!bytes.starts_with(frame_mark.substr(0, bytes.size()))) {
    return false;
  }
  return bytes.size() < frame_head || stated_length(bytes) > bytes.size() - frame_head;
}

/// Reads what lies between two whole frames. `offset` is where that begins in the file.
void read_gap(std::string_view gap, std::size_t offset, const std::function<void(const Frame&)>& read) {
  std::size_t explained = 0;
  const auto give_up_until = [&](std::size_t end) {
    while (explained < end) {
      const std::size_t next = std::min(gap.find(frame_mark, explained + 1), end);
      if (!is_cut_short(gap.substr(explained, next - explained))) {
        read({FrameCondition::lost, offset + explained, {}});
      }
      explained = next;
    }
  };
  for (std::size_t place = 0; place < gap.size(); place = std::max(place + 1, explained)) {
    if (!may_start_frame(gap.substr(place))) {
      continue;
    }
    if (const std::optional<std::string> content = restored_content(gap.substr(place))) {
      give_up_until(place);
      read({FrameCondition::restored, offset + place, *content});
      explained = place + frame_head + content->size();
    }
  }
  give_up_until(gap.size());
}

}  // namespace

std::string framed(std::string_view content) {
  ByteWriter head;
  head.count(content.size());
  head.count(checksum(content));
  return std::string(frame_mark) + head.bytes() + std::string(content);
}

bool starts_with_whole_frame(std::string_view bytes) {
  if (bytes.size() < frame_head || !bytes.starts_with(frame_mark)) {
    return false;
  }
  const std::size_t length = stated_length(bytes);
  const std::string_view content = bytes.substr(frame_head, length);
  // The zeros that a loss of power can leave would pass for an empty record.
  return length > 0 && content.size() == length && checksum(content) == stated_checksum(bytes);
}

void read_frames(std::string_view bytes, std::size_t begin, const std::function<void(const Frame&)>& read) {
  std::size_t done = std::min(begin, bytes.size());
  std::size_t place = bytes.find(frame_mark, done);
  while (place != std::string_view::npos) {
    if (starts_with_whole_frame(bytes.substr(place))) {
      const std::size_t length = stated_length(bytes.substr(place));
      read_gap(bytes.substr(done, place - done), done, read);
      read({FrameCondition::whole, place, bytes.substr(place + frame_head, length)});
      done = place + frame_head + length;
    }
    place = bytes.find(frame_mark, std::max(done, place + 1));
  }
  read_gap(bytes.substr(done), done, read);
}

}  // namespace mesofit::store
