#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// Mazars's damage in tension, nonlocal with the weight exp(-4 r^2 / lc^2) (Le Bellego and others 2003).
///
///   stress = (1 - d) C strain,   g(k) = 1 - kappa0 (1 - At) / k - At exp(-Bt (k - kappa0))
///
/// With `damage = "dt"`, d = g(the largest mean equivalent strain so far). With `"alpha"`, d is the largest
/// alpha_t g(mean equivalent strain) so far, so that compression does no damage.
[[nodiscard]] LawType mazars_law();

}  // namespace mesofit::materials
