#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// Lemaitre's ductile damage (Castro 2012, chapter 2). With w = 1 - d, the back stress beta, and the multiplier g:
///
///   q(s - beta) / w = sy + k (1 - exp(-n g)),   beta' = a plastic_strain' - b beta g',   d' = (Y / r)^S g' / w,
///
/// where Y is the elastic energy of the effective stress. Without `a` it is the simplified model, whose step is one
/// equation. The damage stops at `dc`.
[[nodiscard]] LawType lemaitre_law();

}  // namespace mesofit::materials
