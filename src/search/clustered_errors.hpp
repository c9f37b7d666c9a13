#pragma once

#include <span>

#include "core/field_data.hpp"

namespace mesofit::search {

/// By what factor the errors of a field count for more than independent ones would.
///
/// Overlapping subsets, the noise of the one reference image, and all that a model misses make errors hang together in
/// space and time. So the `residuals` of the given readings are summed in blocks of several sizes. The factor is the
/// largest ratio of those sums' squares to the residuals' own that is beyond chance, or else one.
[[nodiscard]] double variance_inflation(const FieldData& data, std::span<const int> readings,
                                        std::span<const double> residuals);

}  // namespace mesofit::search
