#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mesofit::labdata {

/// One of it is `factor` of `base`, which is `N`, `mm`, `MPa`, `1` or `s`. A mere factor such as `x10^-3` has no base.
struct Unit {
  std::string_view base;
  double factor = 1;
};

/// A unit as it is written in a line outside the header.
struct StatedUnit {
  std::string symbol;
  int line = 0;
};

/// A symbol in Latin, Cyrillic, Chinese or Japanese script; a force over an area or a length over a length; and any of
/// those with a factor, as in `x1000 N` and `10^-3 mm`.
///
/// Letter case matters only where it tells units apart, as in `mN` and `MN`.
[[nodiscard]] std::optional<Unit> find_unit(std::string_view symbol);

/// Whether it is a unit that find_unit knows, or a common one that cannot be converted, such as `V` or `kg`.
[[nodiscard]] bool is_unit(std::string_view symbol);

/// Whether it is a unit that is hardly ever anything else: `kN` is, but `N`, `in` and `psi` may be names or words.
[[nodiscard]] bool is_unmistakable_unit(std::string_view symbol);

[[nodiscard]] bool is_pixel_unit(std::string_view symbol);

/// The usual symbols with this base, for a message: `"N", "kN", ...`.
[[nodiscard]] std::string symbols_of(std::string_view base);

}  // namespace mesofit::labdata
