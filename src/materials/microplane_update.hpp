#pragma once

#include <vector>

#include "materials/law.hpp"
#include "materials/microplane_bounds.hpp"

namespace mesofit::materials {

[[nodiscard]] std::vector<double> as_numbers(const MicroplaneConstants& constants);
[[nodiscard]] int microplane_history_size(const MicroplaneForm& form);

/// One explicit step (Caner and Bazant 2000), point after point, with a point's planes side by side in the lanes.
/// kappa is the largest exponent that any plane's normal boundary has reached.
void update_microplanes(const PointBlock& block, const MicroplaneForm& form);

}  // namespace mesofit::materials
