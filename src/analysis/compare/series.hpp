#pragma once

#include "analysis/compare/observations.hpp"

namespace mesofit::analysis {

/// Of how many specimens the block's data are the mean.
[[nodiscard]] int specimens_of(const Block& block);

/// What the likelihood must know of a block's data, besides their values and their noise.
[[nodiscard]] inference::MeasuredSeries series_of(const Block& block);

}  // namespace mesofit::analysis
