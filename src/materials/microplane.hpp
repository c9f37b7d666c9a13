#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// The microplane model M4 (Bazant, Caner, Carol, Adley and Akers 2000). On each of 21 or 28 planes the stresses are
/// elastic between boundaries, which depend on that plane's strains. The principle of virtual work sums them up.
[[nodiscard]] LawType microplane_m4_law();

/// The same with the further boundaries of Adley, Frank and Danielson (2012). Each of their constants that is not given
/// has the value that comes closest to M4.
[[nodiscard]] LawType hrbm_law();

}  // namespace mesofit::materials
