#pragma once

#include <span>
#include <vector>

#include "mesostructure/ellipse.hpp"
#include "mesostructure/zone.hpp"

namespace mesofit::mesh {

/// The aggregates of a window, such that each either clears a side or crosses it at a fair angle.
///
/// One that only just reaches in is left out, since its cut would be a sliver. One that grazes a side from within
/// would leave a sliver of mortar instead, and shrinks by at most 8 % into itself until it clears.
[[nodiscard]] std::vector<mesostructure::Ellipse> fit_to_window(std::span<const mesostructure::Ellipse> aggregates,
                                                                const mesostructure::Rectangle& window, double size);

/// The two values of point_at's parameter where the ellipse crosses the vertical line at `x`, or none.
[[nodiscard]] std::vector<double> crossings(const mesostructure::Ellipse& ellipse, double x);

}  // namespace mesofit::mesh
