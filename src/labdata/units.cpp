#include "labdata/units.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <vector>

#include "core/text.hpp"
#include "labdata/decoding.hpp"
#include "labdata/numbers.hpp"

namespace mesofit::labdata {
namespace {

constexpr double inch = 25.4;
constexpr double kilogram_force = 9.80665;
constexpr double pound_force = 0.45359237 * kilogram_force;
constexpr double psi = pound_force / (inch * inch);

struct NamedUnit {
  /// With blanks between them, and the usual one first.
  std::string_view symbols;
  Unit unit;
};

/// Those who type with two alphabets mix the letters that look alike, as in some of the symbols for a kilonewton.
constexpr auto named_units = std::to_array<NamedUnit>({
    {"N Н newton newtons ньютон 牛 牛顿 牛頓 ニュートン 뉴턴", {"N", 1}},
    {"mN мН 毫牛", {"N", 1e-3}},
    {"daN даН", {"N", 10}},
    {"kN кН kН кN кH κΝ kΝ kilonewton kilonewtons килоньютон 千牛 千牛顿 千牛頓 キロニュートン 킬로뉴턴", {"N", 1e3}},
    {"MN МН meganewton meganewtons 兆牛", {"N", 1e6}},
    {"gf гс 克力", {"N", 1e-3 * kilogram_force}},
    {"kgf kp kilopond кгс 公斤力 千克力", {"N", kilogram_force}},
    {"tf тс 吨力", {"N", 1e3 * kilogram_force}},
    {"ozf", {"N", pound_force / 16}},
    {"lbf lb lbs lb-f lb_f pound pounds pound-force pounds-force", {"N", pound_force}},
    {"kip kips klbf", {"N", 1e3 * pound_force}},
    {"mm мм millimetre millimetres millimeter millimeters 毫米 ミリ ミリメートル 밀리미터", {"mm", 1}},
    {"\u00B5m \u03BCm мкм um micron microns micrometre micrometres micrometer micrometers 微米 ミクロン", {"mm", 1e-3}},
    {"cm см centimetre centimetres centimeter centimeters 厘米", {"mm", 10}},
    {"m м metre metres meter meters 米 メートル", {"mm", 1e3}},
    {"in inch inches in. дюйм 英寸 インチ", {"mm", inch}},
    {"MPa МПа megapascal megapascals 兆帕", {"MPa", 1}},
    {"Pa Па pascal pascals 帕", {"MPa", 1e-6}},
    {"kPa кПа kilopascal kilopascals 千帕", {"MPa", 1e-3}},
    {"GPa ГПа gigapascal gigapascals 吉帕", {"MPa", 1e3}},
    {"psi", {"MPa", psi}},
    {"ksi", {"MPa", 1e3 * psi}},
    {"1 -", {"1", 1}},
    {"% percent pct", {"1", 1e-2}},
    {"‰ permille permil o/oo", {"1", 1e-3}},
    {"microstrain microstrains \u00B5\u03B5 \u03BC\u03B5 \u00B5e \u03BCe \u00B5strain \u03BCstrain ustrain 微应变",
     {"1", 1e-6}},
    {"s sec secs second seconds сек с 秒 초", {"s", 1}},
    {"ms msec мс 毫秒", {"s", 1e-3}},
    {"minutes мин 分钟", {"s", 60}},
});

/// A mass is no force, a ton has three sizes, and the factor of a signal or a pixel is the user's to give.
constexpr std::string_view unconvertible_units =
    "V mV volt volts millivolt millivolts mV/V mA kg Kg KG kgs kilogram kilograms g gram grams t ton tons tonne tonnes "
    "tonf cN \u00B5N \u03BCN nm mil mils bar Nm kNm Nmm "
    "Hz °C °F ° deg rad h min mm/min mm/s N/s kN/s MPa/s N/mm kN/mm px pixel pixels "
    "В мВ кг т фунт 伏 毫伏 吨 千克 公斤 磅 像素 トン";

/// Units that are also words, or the names of parameters and instruments.
constexpr std::string_view everyday_words =
    "in lb gf tf kp um ms psi ksi bar mil min deg rad pct sec second meter micrometer pascal newton pixel";

std::vector<std::string_view> words_in(std::string_view list) {
  std::vector<std::string_view> words;
  for (; !list.empty(); list = trimmed(list.substr(words.back().size()))) {
    words.push_back(list.substr(0, list.find(' ')));
  }
  return words;
}

bool is_listed(std::string_view word, std::string_view list) {
  return std::ranges::count(words_in(list), word) > 0;
}

std::optional<Unit> named_unit(std::string_view symbol) {
  static const auto by_folded_symbol = [] {
    std::multimap<std::string, std::pair<std::string_view, Unit>> index;
    for (const NamedUnit& named : named_units) {
      for (const std::string_view known : words_in(named.symbols)) {
        index.emplace(case_folded(known), std::pair(known, named.unit));
      }
    }
    return index;
  }();
  const auto [first, last] = by_folded_symbol.equal_range(case_folded(symbol));
  for (auto entry = first; entry != last; ++entry) {
    if (entry->second.first == symbol) {
      return entry->second.second;
    }
  }
  return std::distance(first, last) == 1 ? std::optional(first->second.second) : std::nullopt;
}

/// `N/mm2`, `kgf/cm^2`, `µm/m`
std::optional<Unit> quotient_unit(std::string_view symbol) {
  const std::size_t slash = symbol.find('/');
  if (slash == std::string_view::npos) {
    return std::nullopt;
  }
  std::string_view divisor = trimmed(symbol.substr(slash + 1));
  const bool is_area = divisor.ends_with('2');
  if (is_area) {
    divisor.remove_suffix(divisor.ends_with("^2") ? 2 : 1);
  }
  const auto above = named_unit(trimmed(symbol.substr(0, slash)));
  const auto below = named_unit(divisor);
  if (!above || !below || below->base != "mm" || above->base != (is_area ? "N" : "mm")) {
    return std::nullopt;
  }
  return is_area ? Unit{"MPa", above->factor / (below->factor * below->factor)}
                 : Unit{"1", above->factor / below->factor};
}

std::optional<Unit> unit_without_factor(std::string_view symbol) {
  // An abbreviation may end with a point: `mm.`, `lbs.`. A single letter with one is an initial.
  symbol.remove_suffix(symbol.size() > 2 && symbol.ends_with('.') ? 1 : 0);
  const auto named = named_unit(symbol);
  return named ? named : quotient_unit(symbol);
}

/// `10^-3`, `10**3`, `10-6`, `1e-3`, `E-6`, `1/100`, `0.001`, `1000`
std::optional<double> written_factor(std::string_view text) {
  for (const std::string_view power : {"10^", "10**", "10", "E", "e"}) {
    const std::string_view exponent = text.substr(std::min(power.size(), text.size()));
    const bool has_sign = exponent.starts_with('-') || exponent.starts_with('+');
    if (text.starts_with(power) && (has_sign || power.size() > 2)) {
      const auto value = as_number<int>(exponent.substr(exponent.starts_with('+') ? 1 : 0));
      return value ? as_number<double>(fmt::format("1e{}", *value)) : std::nullopt;
    }
  }
  if (text.starts_with("1/")) {
    const auto divisor = as_number<int>(text.substr(2));
    return divisor > 0 ? std::optional(1.0 / *divisor) : std::nullopt;
  }
  // 1.000 and 1,000 may be one or a thousand.
  const auto mark = proven_decimal_mark(text);
  return mark || text.find_first_of(".,") == std::string_view::npos ? parse_number(text, mark.value_or('.'))
                                                                    : std::nullopt;
}

/// Only a power of ten counts: `(50 kN)` is a load cell's range, and no factor.
std::optional<double> power_of_ten(std::string_view text) {
  const std::optional<double> factor = written_factor(trimmed(text));
  const bool is_power = factor > 0.0 && factor != 1.0 && std::abs(std::remainder(std::log10(*factor), 1)) < 1e-12;
  return is_power ? factor : std::nullopt;
}

/// `x1000 N`, `10^-3 mm`, `N x 1000`, and `x10^-6` alone.
std::optional<Unit> unit_with_factor(std::string_view text) {
  constexpr std::string_view times = "xX*";
  const bool has_times = times.find(text[0]) != std::string_view::npos;
  text = trimmed(text.substr(has_times ? 1 : 0));
  // Without a sign of multiplication, `10-2` and `E-1` are labels of specimens, and `100 N` and `1000 kN` are ranges.
  const auto is_meant = [&](std::string_view written, double factor, const Unit& unit) {
    const bool is_whole = written.find_first_not_of("0123456789 ") == std::string_view::npos;
    return has_times || !is_whole || (factor == 1000 && unit.factor < 10);
  };
  if (const auto factor = power_of_ten(text)) {
    const bool is_power =
        text.find('^') != std::string_view::npos || lower_case(text).starts_with("1e") || text.ends_with("-6");
    if (has_times || (*factor < 1 && is_power)) {
      return Unit{"", *factor};
    }
  }
  for (std::size_t at = 1; at < text.size(); ++at) {
    const std::string_view before = trimmed(text.substr(0, at));
    const bool is_times = times.find(text[at]) != std::string_view::npos;
    const std::string_view after = trimmed(text.substr(is_times ? at + 1 : at));
    if (const auto factor = power_of_ten(before)) {
      if (const auto unit = unit_without_factor(after);
          unit && after != "1" && after != "-" && is_meant(before, *factor, *unit)) {
        return Unit{unit->base, *factor * unit->factor};
      }
    } else if (const auto unit = is_times ? unit_without_factor(before) : std::nullopt) {
      if (const auto later_factor = power_of_ten(after)) {
        return Unit{unit->base, *later_factor * unit->factor};
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Unit> find_unit(std::string_view symbol) {
  constexpr std::size_t longest = 60;
  if (symbol.size() > longest) {
    return std::nullopt;
  }
  const std::string plain(trimmed(in_plain_characters(symbol)));
  if (plain.empty()) {
    return std::nullopt;
  }
  const auto unit = unit_without_factor(plain);
  return unit || plain.find('1') == std::string::npos ? unit : unit_with_factor(plain);
}

bool is_unit(std::string_view symbol) {
  static const std::vector<std::string_view> others = words_in(unconvertible_units);
  // Letter case tells short symbols from names, and does not matter in a word such as `Tonnes`.
  constexpr std::size_t longest_symbol = 3;
  const std::string plain = in_plain_characters(symbol);
  return find_unit(symbol) || std::ranges::count(others, plain) > 0 ||
         (plain.size() > longest_symbol && std::ranges::count(others, lower_case(plain)) > 0);
}

bool is_unmistakable_unit(std::string_view symbol) {
  const std::string plain = in_plain_characters(symbol);
  const bool is_one_letter = plain.size() == 1 || (plain.size() == 2 && (plain[0] & 0xE0) == 0xC0);
  const std::string word = lower_case(plain.substr(0, plain.find_last_not_of('.') + 1));
  return !is_one_letter && is_unit(plain) && !is_listed(word, everyday_words);
}

bool is_pixel_unit(std::string_view symbol) {
  const std::string lower = lower_case(symbol);
  return lower == "px" || lower.starts_with("pix") || lower == "像素";
}

std::string symbols_of(std::string_view base) {
  std::vector<std::string_view> symbols;
  for (const NamedUnit& named : named_units) {
    if (named.unit.base == base) {
      symbols.push_back(words_in(named.symbols)[0]);
    }
  }
  return fmt::format("\"{}\"", fmt::join(symbols, "\", \""));
}

}  // namespace mesofit::labdata
