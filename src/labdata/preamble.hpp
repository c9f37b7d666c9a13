#pragma once

#include <map>
#include <string>
#include <vector>

#include "labdata/layout.hpp"
#include "labdata/units.hpp"

namespace mesofit::labdata {

/// What the lines above a table, or a short footer, say of its values.
struct Preamble {
  /// By column, from 0.
  std::map<std::size_t, StatedUnit> units_of_columns;
  /// By their base, the units of all forces, all lengths and so on.
  std::map<std::string, StatedUnit> units_of_quantities;
  /// Units that are stated, but for no column that can be told.
  std::vector<StatedUnit> unplaced;
  /// A factor by itself is as a rule a sensor's, which the values have had already.
  std::vector<int> lines_with_factors;
  /// Numbers that stand for an invalid value.
  std::vector<double> markers;
};

/// Understands a labelled row with a unit for each column, such as LabVIEW's `Y_Unit_Label`; and statements such as
/// `Units: mm, kN`, `Force unit;kN`, `length:inch`, `all loads in kN` and `missing value = -9999`, in several
/// languages.
[[nodiscard]] Preamble read_preamble(const Layout& table);

}  // namespace mesofit::labdata
