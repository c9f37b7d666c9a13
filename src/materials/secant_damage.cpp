#include "materials/secant_damage.hpp"

#include <array>

#include "materials/plane_elasticity.hpp"

namespace mesofit::materials {
namespace {

/// The two in the plane, the larger first, and the one across it.
using Principal = std::array<Lanes, 3>;

Lanes positive_squares(const Principal& values) {
  Lanes sum = 0;
  for (const Lanes& value : values) {
    sum += max(value, 0) * max(value, 0);
  }
  return sum;
}

/// alpha_t = sum of t_i <e_i> / |<e>|^2, where t is the strain that the positive stresses alone would cause.
Lanes tensile_share(const Principal& strain, const Principal& stress_over_modulus, const Lanes& nu) {
  const Lanes trace = max(stress_over_modulus[0], 0) + max(stress_over_modulus[1], 0) + max(stress_over_modulus[2], 0);
  Lanes sum = 0;
  for (int i = 0; i < 3; ++i) {
    sum += ((1 + nu) * max(stress_over_modulus[i], 0) - nu * trace) * max(strain[i], 0);
  }
  return min(max(sum / max(positive_squares(strain), 1e-300), 0), 1);
}

void measure_equivalent_strain(const PointBlock& block, const PlaneElasticity& elasticity,
                               const SecantDamage::Form& form) {
  const Lanes& nu = block.constants[1];
  const Lanes areal = block.strain[0] + block.strain[1];
  const Lanes difference = block.strain[0] - block.strain[1];
  const Lanes shear = sqrt(difference * difference + block.strain[2] * block.strain[2]);
  const bool is_plane_stress = form.analysis == Analysis::plane_stress;

  const Principal strain{0.5 * (areal + shear), 0.5 * (areal - shear), is_plane_stress ? nu / (nu - 1) * areal : 0};
  const Lanes compliance = 1 / block.constants[0];
  const Lanes centre = compliance * elasticity.bulk * areal;
  const Lanes radius = compliance * elasticity.shear * shear;
  const Principal stress_over_modulus{centre + radius, centre - radius, is_plane_stress ? 0 : 2 * nu * centre};

  const Lanes equivalent =
      form.equivalent_strain == EquivalentStrain::rankine
          ? max(max(stress_over_modulus[0], stress_over_modulus[2]), 0)
          : sqrt(positive_squares(form.equivalent_strain == EquivalentStrain::mazars ? strain : stress_over_modulus));
  block.new_history[0] = form.averaging ? equivalent : equivalent - block.constants[2];
  if (form.has_tensile_share) {
    block.new_history[1] = tensile_share(strain, stress_over_modulus, nu);
  }
}

MESOFIT_VECTOR_KERNEL void respond_by_secant(const PointBlock& block, const SecantDamage::Form& form) {
  const PlaneElasticity elasticity(block.constants[0], block.constants[1], form.analysis);
  if (block.new_history != nullptr) {
    measure_equivalent_strain(block, elasticity, form);
  }
  if (block.stress != nullptr) {
    elasticity.write_stress(*block.integrity, block.strain, block.stress);
  }
  if (block.tangent != nullptr) {
    elasticity.write_stiffness(*block.integrity, block.tangent);
  }
}

}  // namespace

void SecantDamage::respond(const PointBlock& block) const {
  respond_by_secant(block, form_);
}

}  // namespace mesofit::materials
