#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <string>

namespace mesofit {

/// `a, b, c and 12 more`, for a message that names what may be many.
template <class Items>
[[nodiscard]] std::string first_few(const Items& items) {
  constexpr std::ptrdiff_t most_named = 8;
  const auto end = std::next(items.begin(), std::min<std::ptrdiff_t>(most_named, std::ssize(items)));
  return fmt::format("{}{}", fmt::join(items.begin(), end, ", "),
                     end == items.end() ? "" : fmt::format(" and {} more", std::ssize(items) - most_named));
}

}  // namespace mesofit
