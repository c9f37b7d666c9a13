#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// Plasticity with the yield surface of Lubliner and others (1989), as Gajewski and Garbowski (2014) use it:
///
///   q + alpha I1 + beta <s1> - gamma <-s1> = (1 - alpha) c,   flow along the gradient of  t + tan(psi) I1 / 3,
///
/// with the largest principal stress s1, and t = q [1 + 1/K - (1 - 1/K) cos(3 theta)] / 2. The compressive strength c
/// rises to fc along a cubic, and all strengths then grow with the modulus H. It never softens.
[[nodiscard]] LawType lubliner_law();

}  // namespace mesofit::materials
