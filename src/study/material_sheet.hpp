#pragma once

#include "study/scope.hpp"

namespace mesofit::study {

/// Reads every material of the table [materials], so that mistakes in those that no experiment uses are found too.
/// The result is empty if there are none.
[[nodiscard]] Recipe<MaterialSheet> read_material_sheet(const std::optional<Entry>& table, const Variables& variables);

}  // namespace mesofit::study
