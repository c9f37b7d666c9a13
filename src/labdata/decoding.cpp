#include "labdata/decoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"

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

bool is_high(char byte) {
  return static_cast<unsigned char>(byte) >= 0x80;
}

/// The first lines that are not plain ASCII. A detector would drown in the numbers.
std::string telling_lines(std::string_view bytes) {
  constexpr std::size_t enough = 4096;
  std::string lines;
  while (!bytes.empty() && lines.size() < enough) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find_first_of("\r\n"), bytes.size() - 1) + 1);
    if (std::ranges::any_of(line, is_high)) {
      lines += line;
    }
    bytes.remove_prefix(line.size());
  }
  return lines;
}

std::string detected_encoding(const std::string& lines) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), lines.data(), lines.size());
  uchardet_data_end(detector.get());
  return uchardet_get_charset(detector.get());
}

/// The likeliest first. uchardet needs sentences, and a header has a few words; so the script is told by pairs of
/// bytes, and uchardet only chooses within it.
std::vector<std::string> likely_encodings(std::string_view bytes) {
  // Kana and common kanji begin with these, which are rare signs or nothing in the Windows code pages.
  constexpr std::string_view kana_leads = "\x81\x82\x83";
  constexpr std::string_view kanji_leads = "\x88\x89\x8B\x90\x91\x92\x93\x94\x95\x96\x97\x98";
  // Letters in Central Europe, and signs that stand in no word in the West.
  constexpr std::string_view central_letters = "\xA3\xA5\xAF\xB3\xB9\xBE\xBF\x8D\x9D\x9F";
  const std::string lines = telling_lines(bytes);
  bool is_japanese = false;
  bool is_central = false;
  int in_runs = 0;
  for (std::size_t i = 0; i + 1 < lines.size(); ++i) {
    const char next = lines[i + 1];
    const auto is_among = [&](std::string_view set) { return set.find(lines[i]) != std::string_view::npos; };
    is_japanese = is_japanese || is_among(kana_leads) || (is_among(kanji_leads) && is_high(next));
    is_central = is_central || (is_among(central_letters) && next >= 'a' && next <= 'z');
    in_runs += is_high(lines[i]) && is_high(next) ? 1 : 0;
  }

  std::vector<std::string> names;
  if (is_japanese) {
    names.emplace_back("Windows-31J");
  }
  const std::string detected = detected_encoding(lines);
  if (in_runs >= 3 && 2 * in_runs > std::ranges::count_if(lines, is_high)) {
    for (const char* name : {"GB18030", "BIG5", "EUC-JP", "EUC-KR", "UHC", "WINDOWS-1253"}) {
      if (detected == name) {
        names.push_back(detected);
      }
    }
    names.emplace_back("Windows-1251");
  }
  if (is_central || ((detected == "WINDOWS-1250" || detected == "ISO-8859-2") &&
                     lines.find_first_of("\xEC\xF8\xF9") != std::string::npos)) {
    names.emplace_back("Windows-1250");
  }
  names.insert(names.end(), {"Windows-1252", "Windows-31J"});
  return names;
}

std::optional<std::string> guessed_text(const std::string& bytes, const std::string& file,
                                        std::vector<std::string>& notices) {
  if (auto text = to_utf8(bytes, unicode_encoding(bytes))) {
    return text;
  }
  for (const std::string& name : likely_encodings(bytes)) {
    if (auto text = to_utf8(bytes, name.c_str())) {
      notices.push_back(fmt::format("{} is not Unicode, and was read as {}; the key encoding names another.", file,
                                    name == "Windows-31J" ? "Shift-JIS" : name));
      return text;
    }
  }
  return std::nullopt;
}

char32_t small_letter(char32_t letter) {
  const auto is_in = [letter](char32_t first, char32_t last) { return letter >= first && letter <= last; };
  if ((is_in(0xC0, 0xDE) && letter != 0xD7) || is_in(0x391, 0x3AB) || is_in(0x410, 0x42F)) {
    return letter + 0x20;
  }
  if (is_in(0x100, 0x137) || is_in(0x14A, 0x177)) {
    return letter | 1;
  }
  if (is_in(0x139, 0x148) || is_in(0x179, 0x17E)) {
    return letter + letter % 2;
  }
  return is_in(0x400, 0x40F) ? letter + 0x50 : letter;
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

/// Each sign, a blank, its plain form and a bar.
constexpr std::string_view plain_signs =
    "|\u3000  |【 [|】 ]|〔 [|〕 ]|〈 (|〉 )|《 (|》 )|× x|· *|⋅ *|\u2212 -|\u00A0  |㎜ mm|㎝ cm|㎛ \u00B5m|㎟ mm2|㎠ "
    "cm2|㎡ m2"
    "|㎩ Pa|㎪ kPa|㎫ MPa|㎬ GPa|㎳ ms|㎏ kg|℃ °C|";
constexpr std::string_view raised_signs = "|⁰ 0|¹ 1|² 2|³ 3|⁴ 4|⁵ 5|⁶ 6|⁷ 7|⁸ 8|⁹ 9|⁻ -|";

std::optional<std::string_view> form_in(std::string_view signs, std::string_view sign) {
  const std::size_t found = signs.find(fmt::format("|{} ", sign));
  if (found == std::string_view::npos) {
    return std::nullopt;
  }
  const std::size_t begin = found + sign.size() + 2;
  return signs.substr(begin, signs.find('|', begin) - begin);
}

/// U+FF01 to U+FF5E are ASCII from `!` on, in full width.
std::optional<char> of_full_width(std::string_view sign) {
  if (sign.size() != 3 || sign < "\uFF01" || sign > "\uFF5E") {
    return std::nullopt;
  }
  return static_cast<char>(((sign[1] & 0x03) << 6 | (sign[2] & 0x3F)) + 0x20);
}

}  // namespace

std::string in_plain_characters(std::string_view text) {
  std::string plain;
  bool was_raised = false;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::string_view sign = text.substr(0, std::max(1, std::countl_one(lead)));
    text.remove_prefix(sign.size());
    const auto raised = is_high(sign[0]) ? form_in(raised_signs, sign) : std::nullopt;
    if (raised) {
      plain.append(was_raised ? "" : "^").append(*raised);
    } else if (const auto narrow = of_full_width(sign)) {
      plain += *narrow;
    } else {
      plain += is_high(sign[0]) ? form_in(plain_signs, sign).value_or(sign) : sign;
    }
    was_raised = raised.has_value();
  }
  return plain;
}

bool is_known_encoding(const std::string& name) {
  return !name.empty() && name.find('/') == std::string::npos && to_utf8("", name.c_str());
}

std::string case_folded(std::string_view text) {
  std::string folded = lower_case(in_plain_characters(text));
  for (std::size_t i = 0; i + 1 < folded.size(); ++i) {
    if ((folded[i] & 0xE0) == 0xC0) {
      const char32_t letter = small_letter((folded[i] & 0x1F) << 6 | (folded[i + 1] & 0x3F));
      folded[i] = static_cast<char>(0xC0 | letter >> 6);
      folded[i + 1] = static_cast<char>(0x80 | (letter & 0x3F));
    }
  }
  return folded;
}

std::string decoded_text(std::string bytes, const std::string& encoding, const std::string& file,
                         std::vector<std::string>& notices) {
  std::optional<std::string> text;
  if (!encoding.empty()) {
    text = to_utf8(std::move(bytes), encoding.c_str());
  } else if (std::ranges::all_of(bytes, [](char byte) { return byte != '\0' && !is_high(byte); })) {
    text = std::move(bytes);
  } else {
    text = guessed_text(bytes, file, notices);
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError({file}, fmt::format("this is not text in {}", encoding.empty() ? "a usual encoding" : encoding),
                     "save the table as CSV or xlsx, or name its encoding with the key encoding");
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
