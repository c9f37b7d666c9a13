#pragma once

#include <numbers>

#include "core/lanes.hpp"

namespace mesofit::materials {

/// Which of the two surfaces of Unger (2009, 3.3.2) bound the effective stress.
///
///   rounded Rankine:  sqrt(<s1>^2 + <s2>^2 + <s3>^2) <= ft
///   Drucker-Prager:   beta I1 / 3 + sqrt(J2) <= H
struct YieldSurfaces {
  bool rankine = true;
  bool drucker_prager = true;
};

/// The constants of damage-plasticity.
namespace constant {
enum { youngs_modulus, poissons_ratio, tensile_strength, compressive_strength, biaxial_strength, fracture_energy };
}

struct Strengths {
  Lanes tensile;
  /// beta and H of the cone through the uniaxial and the equibiaxial compressive strength.
  Lanes friction = 0;
  Lanes cohesion = 0;

  Strengths(const Lanes* constants, YieldSurfaces surfaces) : tensile(constants[constant::tensile_strength]) {
    if (surfaces.drucker_prager) {
      const Lanes& fc = constants[constant::compressive_strength];
      const Lanes& fc2 = constants[constant::biaxial_strength];
      const Lanes scale = 1 / (std::numbers::sqrt3 * (2 * fc2 - fc));
      friction = 3 * (fc2 - fc) * scale;
      cohesion = fc2 * fc * scale;
    }
  }
};

}  // namespace mesofit::materials
