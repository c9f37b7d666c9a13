#pragma once

#include <array>

#include "materials/yield_surfaces.hpp"

namespace mesofit::materials {

struct PrincipalReturn {
  std::array<double, 3> stress;
  /// d stress / d strain in the principal directions; symmetric.
  std::array<std::array<double, 3>, 3> tangent;
};

/// Whether three principal stresses, in any order, lie inside the surfaces.
[[nodiscard]] bool is_admissible(const std::array<double, 3>& stress, const Strengths<double>& strengths,
                                 YieldSurfaces surfaces);

/// Closest-point projection of three principal trial stresses, in any order: the backward-Euler step of associated
/// perfect plasticity. `lame` and `shear` are the elastic constants lambda and mu.
[[nodiscard]] PrincipalReturn principal_return(const std::array<double, 3>& trial, double lame, double shear,
                                               const Strengths<double>& strengths, YieldSurfaces surfaces);

}  // namespace mesofit::materials
