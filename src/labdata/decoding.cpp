#include "labdata/decoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "core/error.hpp"

namespace mesofit::labdata {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not valid in that encoding.
std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    return std::nullopt;
  }
  const std::unique_ptr<void, int (*)(iconv_t)> owner(handle, iconv_close);

  constexpr std::size_t most_growth = 3;
  std::string text(most_growth * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  if (iconv(handle, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1)) {
    return std::nullopt;
  }
  text.resize(text.size() - out_left);
  return text;
}

/// By the byte-order mark, or by the zero bytes of a first character that is Latin.
const char* unicode_encoding(std::string_view bytes) {
  if (bytes.size() < 4) {
    return "UTF-8";
  }
  if (bytes.substr(2, 2) == "\0\0"sv) {
    return "UTF-32LE";
  }
  if (bytes.starts_with("\0\0"sv)) {
    return "UTF-32BE";
  }
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') {
    return "UTF-16LE";
  }
  return bytes.starts_with("\xFE\xFF") || bytes[0] == '\0' ? "UTF-16BE" : "UTF-8";
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (auto found = text.find(from); found != std::string::npos; found = text.find(from, done)) {
    result.append(text, done, found - done).append(to);
    done = found + from.size();
  }
  if (done > 0) {
    text = std::move(result.append(text, done));
  }
}

/// Line ends, the byte-order mark, the end mark of DOS, and the blanks and minus signs of typography.
constexpr std::array<std::pair<std::string_view, std::string_view>, 10> plain_forms{{{"\r\n", "\n"},
                                                                                     {"\r", "\n"},
                                                                                     {"\uFEFF", ""},
                                                                                     {"\x1A", ""},
                                                                                     {"\u200B", ""},
                                                                                     {"\u00A0", " "},
                                                                                     {"\u2009", " "},
                                                                                     {"\u202F", " "},
                                                                                     {"\u2212", "-"},
                                                                                     {"\u2013", "-"}}};

}  // namespace

std::string decoded_text(const std::string& bytes, const std::string& file, std::vector<std::string>& notices) {
  std::optional<std::string> text = to_utf8(bytes, unicode_encoding(bytes));
  if (!text) {
    text = to_utf8(bytes, "WINDOWS-1252");
    notices.push_back(fmt::format("{} is not Unicode, and was read as Windows-1252.", file));
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError({file}, "this is not text in Unicode or Windows-1252", "save the table as CSV in UTF-8");
  }
  for (const auto& [fancy, plain] : plain_forms) {
    replace_all(*text, fancy, plain);
  }
  if (!text->ends_with('\n')) {
    *text += '\n';
  }
  return std::move(*text);
}

}  // namespace mesofit::labdata
