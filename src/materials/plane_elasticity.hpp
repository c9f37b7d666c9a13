#pragma once

#include "materials/law.hpp"

namespace mesofit::materials {

/// Isotropic elasticity in the plane, in terms of Mohr's circle: its centre is `bulk` (exx + eyy), and its radius
/// is `shear` times the largest engineering shear strain.
struct PlaneElasticity {
  Lanes bulk;
  Lanes shear;

  PlaneElasticity(const Lanes& youngs_modulus, const Lanes& poissons_ratio, Analysis analysis)
      : shear(youngs_modulus / (2 + 2 * poissons_ratio)) {
    bulk = analysis == Analysis::plane_stress ? youngs_modulus / (2 - 2 * poissons_ratio)
                                              : shear / (1 - 2 * poissons_ratio);
  }

  /// Writes `factor` times the stress of this strain.
  void write_stress(const Lanes& factor, const Lanes* strain, Lanes* stress) const {
    const Lanes centre = bulk * (strain[0] + strain[1]);
    const Lanes half_difference = shear * (strain[0] - strain[1]);
    stress[0] = factor * (centre + half_difference);
    stress[1] = factor * (centre - half_difference);
    stress[2] = factor * shear * strain[2];
  }

  /// Writes `factor` times the 3 x 3 stiffness.
  void write_stiffness(const Lanes& factor, Lanes* matrix) const {
    matrix[0] = matrix[4] = factor * (bulk + shear);
    matrix[1] = matrix[3] = factor * (bulk - shear);
    matrix[8] = factor * shear;
    matrix[2] = matrix[5] = matrix[6] = matrix[7] = 0;
  }
};

}  // namespace mesofit::materials
