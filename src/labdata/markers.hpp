#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace mesofit::labdata {

/// The rows in which a column has a number that stands for an invalid value, in rising order.
///
/// Those are the numbers that the file has `stated`, and the ones that loggers use without saying so: catman's
/// -1000000, -9999 and the like, the limits of an integer, and anything from 10^30 on. Since a measurement may happen
/// to have such a value, it counts only where the column jumps to it and back. NaN is passed over.
[[nodiscard]] std::vector<std::size_t> rows_with_markers(std::span<const double> values,
                                                         std::span<const double> stated);

}  // namespace mesofit::labdata
