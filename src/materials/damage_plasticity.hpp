#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// Perfect plasticity in effective stress with isotropic damage, after Unger (2009, 3.3).
///
///   stress = exp(-kappa_hat / epsilon_f) C (strain - plastic strain),  kappa = the largest |plastic strain| so far
///
/// With a `radius` the law is nonlocal and epsilon_f = Gf / (ft w R), where w = 16/15 for m = 1. Without one,
/// epsilon_f = Gf / (ft h) - ft / (2 E) for a crack band of width h.
[[nodiscard]] LawType damage_plasticity_law();

}  // namespace mesofit::materials
