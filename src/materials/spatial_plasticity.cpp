#include "materials/spatial_plasticity.hpp"

#include "materials/principal_return.hpp"

namespace mesofit::materials {
namespace {

/// The axes of the stress turn with those of the trial stress, against the stiffness that their differences leave.
void write_spatial_tangent(const PointBlock& block, const SpatialElasticity& elasticity, const Spectrum& trial,
                           const PrincipalReturn& end) {
  const PrincipalMatrix& along = end.tangent();
  const Principal& values = trial.values();
  Principal turning;
  for (int axis = 0; axis < 3; ++axis) {
    const int a = (axis + 1) % 3;
    const int b = (axis + 2) % 3;
    const Lanes difference = values[a] - values[b];
    turning[axis] = select(abs(difference) > 1e-7 * (abs(values[0]) + abs(values[2])),
                           2 * elasticity.shear * (end.stress()[a] - end.stress()[b]) / difference,
                           0.5 * (along[a][a] + along[b][b]) - along[a][b]);
  }
  elasticity.write_stiffness(*block.integrity * block.unloading_share, block.tangent);
  trial.add_stiffness(*block.integrity * (1 - block.unloading_share), along, turning, block.tangent);
}

MESOFIT_VECTOR_KERNEL void return_in_space(const PointBlock& block, YieldSurfaces surfaces) {
  const auto elasticity =
      SpatialElasticity::of(block.constants[constant::youngs_modulus], block.constants[constant::poissons_ratio]);
  Tensor elastic = tensor_of_strain(block.strain);
  Tensor plastic;
  for (int i = 0; i < axes::count; ++i) {
    plastic[i] = block.history[1 + i];
    elastic[i] = elastic[i] - plastic[i];
  }
  Tensor stress;
  elasticity.write_stress(1, elastic, stress.data());
  const Spectrum trial(stress);
  const PrincipalReturn end(trial.values(), elasticity, Strengths(block.constants, surfaces), surfaces,
                            block.tangent != nullptr);

  block.new_history[0] = block.history[0];
  if (end.yields().any()) {
    const Tensor flow = trial.with_values(end.plastic_strain());
    for (int i = 0; i < axes::count; ++i) {
      plastic[i] += flow[i];
      elastic[i] = elastic[i] - flow[i];
    }
    block.new_history[0] = max(block.history[0], sqrt(contracted(plastic, plastic)));
  }
  std::ranges::copy(plastic, block.new_history + 1);
  elasticity.write_stress(*block.integrity, elastic, block.stress);
  if (block.tangent != nullptr) {
    write_spatial_tangent(block, elasticity, trial, end);
  }
}

}  // namespace

void respond_in_space(const PointBlock& block, YieldSurfaces surfaces) {
  return_in_space(block, surfaces);
}

}  // namespace mesofit::materials
