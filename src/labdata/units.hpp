#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mesofit::labdata {

/// One of it is `factor` of `base`, which is `N`, `mm`, `MPa`, `1` or `s`.
struct Unit {
  std::string_view base;
  double factor = 1;
};

/// Letter case matters only where it tells units apart, as in `mN` and `MN`.
[[nodiscard]] std::optional<Unit> find_unit(std::string_view symbol);

/// The usual symbols with this base, for a message: `"N", "kN", ...`.
[[nodiscard]] std::string symbols_of(std::string_view base);

struct HeadingParts {
  std::string name;
  std::string unit;
};

/// Splits `Force [kN]`, `Force (kN)`, `force_kN`, `Force / kN`, `Force, kN`, `Force in kN` and `Force kN`.
///
/// A unit that is not known counts as one only in square brackets, or as a short word in round ones.
[[nodiscard]] HeadingParts split_heading(std::string_view heading);

}  // namespace mesofit::labdata
