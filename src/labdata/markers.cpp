#include "labdata/markers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace mesofit::labdata {
namespace {

bool is_whole_power_of_ten(double value) {
  return value == std::pow(10, std::round(std::log10(value)));
}

/// If loggers use this number as a marker: by how many of the column's largest steps it must stand off.
std::optional<double> least_jump_to(double value) {
  constexpr double usual = 5;
  // Measurements come upon 99.9 more often, and a round positive number may end a geometric series.
  constexpr double for_few_nines = 30;
  constexpr double for_round_numbers = 100;
  const double size = std::abs(value);
  if (!(size >= 99)) {
    return std::nullopt;
  }
  constexpr std::array integer_limits{32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0, 4294967295.0};
  if (size >= 1e30 || std::ranges::count(integer_limits, size) > 0) {
    return usual;
  }
  // The ends of the range of Campbell's numbers of two bytes.
  if (size == 6999 || size == 7999) {
    return value < 0 ? usual : for_few_nines;
  }
  // -999, 9999 and 99.99
  const double whole = std::floor(size);
  if (std::fmod(whole, 100) == 99 && is_whole_power_of_ten(whole + 1) && (size == whole || size - whole > 0.89)) {
    return value <= -999 || size >= 9999 ? usual : for_few_nines;
  }
  if (size >= 1e6 && size == whole && is_whole_power_of_ten(size)) {
    return value < 0 ? usual : for_round_numbers;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::size_t> rows_with_markers(std::span<const double> values, std::span<const double> stated) {
  constexpr std::size_t least_ordinary_rows = 3;
  std::vector<std::size_t> marked;
  std::vector<std::size_t> suspects;
  std::vector<std::size_t> ordinary;
  double largest_step = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::ranges::count(stated, values[row]) > 0) {
      marked.push_back(row);
    } else if (least_jump_to(values[row])) {
      suspects.push_back(row);
    } else if (!std::isnan(values[row])) {
      largest_step = std::max(largest_step, ordinary.empty() ? 0 : std::abs(values[row] - values[ordinary.back()]));
      ordinary.push_back(row);
    }
  }
  if (ordinary.size() < least_ordinary_rows) {
    return marked;
  }
  for (const std::size_t row : suspects) {
    const auto after = std::ranges::upper_bound(ordinary, row);
    const auto jump_from = [&](std::size_t other) { return std::abs(values[row] - values[other]); };
    const double jump = std::min(after == ordinary.end() ? HUGE_VAL : jump_from(*after),
                                 after == ordinary.begin() ? HUGE_VAL : jump_from(*(after - 1)));
    // A column that steps from one constant to another is a setting, such as a pressure in Pa.
    const bool is_setting = largest_step == 0 && (values[row] > 0 || suspects.size() >= ordinary.size());
    // A column that ends with a high value has no jump back, and may just rise steeply.
    const double ratio = least_jump_to(values[row]).value_or(0);
    const bool is_high_end = values[row] > 0 && (after == ordinary.end() || after == ordinary.begin());
    if (jump > (is_high_end ? ratio * ratio : ratio) * largest_step && !is_setting) {
      marked.push_back(row);
    }
  }
  std::ranges::sort(marked);
  return marked;
}

}  // namespace mesofit::labdata
