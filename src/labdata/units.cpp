#include "labdata/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/text.hpp"
#include "labdata/decoding.hpp"

namespace mesofit::labdata {
namespace {

constexpr double inch = 25.4;
constexpr double kilogram_force = 9.80665;
constexpr double pound_force = 0.45359237 * kilogram_force;
constexpr double psi = pound_force / (inch * inch);

struct NamedUnit {
  /// The usual symbol first.
  std::array<std::string_view, 6> symbols;
  Unit unit;
};

constexpr auto named_units = std::to_array<NamedUnit>({
    {{"N", "Н", "newton", "newtons"}, {"N", 1}},
    {{"mN"}, {"N", 1e-3}},
    {{"daN"}, {"N", 10}},
    {{"kN", "кН", "kilonewton", "kilonewtons"}, {"N", 1e3}},
    {{"MN"}, {"N", 1e6}},
    {{"kgf", "kp"}, {"N", kilogram_force}},
    {{"lbf", "lb", "lbs"}, {"N", pound_force}},
    {{"kip", "kips"}, {"N", 1e3 * pound_force}},
    {{"mm", "мм", "millimetre", "millimetres", "millimeter", "millimeters"}, {"mm", 1}},
    {{"\u00B5m", "\u03BCm", "мкм", "um", "micron", "microns"}, {"mm", 1e-3}},
    {{"cm"}, {"mm", 10}},
    {{"m"}, {"mm", 1e3}},
    {{"in", "inch", "inches", "in."}, {"mm", inch}},
    {{"MPa", "N/mm2", "N/mm²", "N/mm^2", "МПа"}, {"MPa", 1}},
    {{"Pa", "N/m2", "N/m²", "N/m^2"}, {"MPa", 1e-6}},
    {{"kPa", "kN/m2", "kN/m²", "kN/m^2"}, {"MPa", 1e-3}},
    {{"GPa", "kN/mm2", "kN/mm²", "kN/mm^2"}, {"MPa", 1e3}},
    {{"psi"}, {"MPa", psi}},
    {{"ksi"}, {"MPa", 1e3 * psi}},
    {{"1", "-", "mm/mm", "m/m", "in/in"}, {"1", 1}},
    {{"%", "percent", "pct"}, {"1", 1e-2}},
    {{"‰", "mm/m", "permille", "permil", "o/oo"}, {"1", 1e-3}},
    {{"\u00B5m/m", "\u03BCm/m", "um/m"}, {"1", 1e-6}},
    {{"microstrain", "\u00B5\u03B5", "\u03BC\u03B5", "\u00B5strain", "ustrain"}, {"1", 1e-6}},
    {{"s", "sec", "secs", "сек"}, {"s", 1}},
    {{"ms", "msec"}, {"s", 1e-3}},
    {{"minutes"}, {"s", 60}},
});

constexpr std::string_view heading_joints = " _/,";

/// The heading without the characters from `begin` to `end`, and without what joins them to the words before.
std::string heading_without(std::string_view heading, std::size_t begin, std::size_t end) {
  std::string_view before = heading.substr(0, begin);
  before = before.substr(0, before.find_last_not_of(heading_joints) + 1);
  if (before.ends_with(" in") || before.ends_with("_in")) {
    before.remove_suffix(3);
  }
  return std::string(trimmed(std::string(before).append(heading.substr(end))));
}

/// In round brackets a word may as well tell columns apart: `Load (max)`, `Load (2)`, `Load (left gauge)`.
bool may_be_unit(std::string_view word) {
  constexpr std::size_t longest = 4;
  constexpr std::array<std::string_view, 7> labels{"min", "max", "low", "high", "mean", "avg", "left"};
  return !word.empty() && word.size() <= longest && word.find_first_of("0123456789") == std::string_view::npos &&
         std::ranges::count(labels, lower_case(word)) == 0;
}

/// Outside square brackets `min` is a minimum. DaVis writes `S` for a strain, where a heading in capitals or of a time
/// means seconds.
std::string unit_meant(std::string_view word, std::string_view heading) {
  const bool has_small_letters = std::ranges::any_of(heading, [](char c) { return c >= 'a' && c <= 'z'; });
  if (word == "S" && has_small_letters && lower_case(heading).find("time") == std::string::npos) {
    return "-";
  }
  return word == "min" ? "minutes" : std::string(word);
}

/// The last brackets that hold a known unit, or with `unknown` also one that is not.
std::optional<HeadingParts> split_at_brackets(std::string_view heading, bool unknown) {
  std::optional<HeadingParts> parts;
  for (auto open = heading.find_first_of("[("); open != std::string_view::npos;
       open = heading.find_first_of("[(", open + 1)) {
    const bool is_square = heading[open] == '[';
    const std::size_t close = heading.find(is_square ? ']' : ')', open);
    const std::string_view word = trimmed(heading.substr(open + 1, close - open - 1));
    const bool is_unit = unknown ? is_square || may_be_unit(word) : word != "1" && find_unit(word);
    if (close != std::string_view::npos && is_unit) {
      parts = {heading_without(heading, open, close + 1), unit_meant(word, heading)};
    }
  }
  return parts;
}

/// The longest ending counts, so that `strain_mm/m` is not in metres. In `gauge_1` the 1 is no unit.
std::optional<HeadingParts> split_at_suffix(std::string_view heading) {
  for (auto at = heading.find_first_of(heading_joints, 1); at != std::string_view::npos;
       at = heading.find_first_of(heading_joints, at + 1)) {
    if (const std::string_view word = heading.substr(at + 1); word != "1" && find_unit(word)) {
      return HeadingParts{heading_without(heading, at, heading.size()), std::string(word)};
    }
  }
  return std::nullopt;
}

/// `force_kN_max`. Single letters, `in` and `lb` have too many other meanings there.
std::optional<HeadingParts> split_in_middle(std::string_view heading) {
  for (auto at = heading.find_first_of(" _", 1); at != std::string_view::npos;) {
    const std::size_t end = heading.find_first_of(" _", at + 1);
    const std::string_view word = heading.substr(at + 1, end - at - 1);
    const bool is_plain = word.size() > 1 && lower_case(word) != "in" && lower_case(word) != "lb";
    if (end != std::string_view::npos && is_plain && find_unit(word)) {
      return HeadingParts{heading_without(heading, at, end), std::string(word)};
    }
    at = end;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Unit> find_unit(std::string_view symbol) {
  const std::string lower = case_folded(symbol);
  std::vector<Unit> alike;
  for (const NamedUnit& named : named_units) {
    for (const std::string_view known : named.symbols) {
      if (!known.empty() && known == symbol) {
        return named.unit;
      }
      if (!known.empty() && case_folded(known) == lower &&
          (alike.empty() || alike.back().factor != named.unit.factor)) {
        alike.push_back(named.unit);
      }
    }
  }
  return alike.size() == 1 ? std::optional(alike[0]) : std::nullopt;
}

std::string symbols_of(std::string_view base) {
  std::vector<std::string_view> symbols;
  for (const NamedUnit& named : named_units) {
    if (named.unit.base == base) {
      symbols.push_back(named.symbols[0]);
    }
  }
  return fmt::format("\"{}\"", fmt::join(symbols, "\", \""));
}

HeadingParts split_heading(std::string_view heading) {
  for (const auto& parts : {split_at_brackets(heading, false), split_at_suffix(heading), split_in_middle(heading),
                            split_at_brackets(heading, true)}) {
    if (parts) {
      return *parts;
    }
  }
  return {std::string(heading), ""};
}

}  // namespace mesofit::labdata
