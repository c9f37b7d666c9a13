#pragma once

#include <vector>

#include "core/law_plot.hpp"
#include "materials/microplane_bounds.hpp"

namespace mesofit::materials {

/// The four boundaries. Where they are not those of M4, these are drawn beside them.
[[nodiscard]] std::vector<LawPlot> plot_boundaries(const MicroplaneConstants& constants, const MicroplaneForm& form);

}  // namespace mesofit::materials
