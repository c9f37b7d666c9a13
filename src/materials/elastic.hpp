#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// Isotropic linear elasticity.
[[nodiscard]] LawType elastic_law();

/// The keys `E` and `nu`, with which every law for solids starts.
[[nodiscard]] std::vector<LawType::Number> elastic_constants();

}  // namespace mesofit::materials
