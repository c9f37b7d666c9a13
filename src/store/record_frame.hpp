#pragma once

#include <functional>
#include <string>
#include <string_view>

/// How the journal tells its records apart, and what can be saved of a damaged one.
///
/// A frame is the mark `\nREC`, the length of the content and the content's CRC-32 (both 32 bits, little-endian), and
/// the content.
namespace mesofit::store {

enum class FrameCondition {
  whole,
  /// One byte was wrong, and the checksum has told which. There is a chance of 1 in 4000 at most that worse damage
  /// passes for that, so the content is only for what cannot be had otherwise.
  restored,
  /// Damaged beyond that. It has no content.
  lost
};

struct Frame {
  FrameCondition condition = FrameCondition::whole;
  std::size_t offset = 0;
  /// Valid only during the call that is given the frame.
  std::string_view content;
};

[[nodiscard]] std::string framed(std::string_view content);

[[nodiscard]] bool starts_with_whole_frame(std::string_view bytes);

/// Hands over the frames from the offset `begin` on, in their order. One that is merely cut short is passed over: a
/// kill leaves such frames, and a writer at work shows one.
void read_frames(std::string_view bytes, std::size_t begin, const std::function<void(const Frame&)>& read);

}  // namespace mesofit::store
