#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// Isotropic damage with exponential softening (Unger 2009, 3.2).
///
///   stress = (e0 / kappa) exp(-(kappa - e0) / (ef - e0)) C strain,   e0 = ft / E
///
/// kappa is the largest equivalent strain so far; with a `radius`, the largest mean of it. Where Gf is given,
/// ef = Gf / (ft h) + e0 / 2, with the width h of the crack band, or that in which a nonlocal bar dissipates.
[[nodiscard]] LawType isotropic_damage_law();

}  // namespace mesofit::materials
