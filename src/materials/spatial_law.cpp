#include "materials/spatial_law.hpp"

#include <Eigen/Eigenvalues>

#include <algorithm>

#include "materials/tensor.hpp"

namespace mesofit::materials {
namespace {

using Stiffness = std::array<Lanes, axes::count * axes::count>;

/// Takes the symmetric part without its negative eigenvalues, and mixes the elastic stiffness into it.
void make_definite(const PointBlock& block, Stiffness& tangent) {
  using Matrix = Eigen::Matrix<double, axes::count, axes::count>;
  Stiffness elastic;
  SpatialElasticity::of(block.constants[0], block.constants[1]).write_stiffness(block.unloading_share, elastic.data());
  for (int lane = 0; lane < block.points; ++lane) {
    Matrix matrix;
    std::ranges::transform(tangent, matrix.data(), [lane](const Lanes& entry) { return entry[lane]; });
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(0.5 * (matrix + matrix.transpose()));
    matrix = solver.eigenvectors() * solver.eigenvalues().cwiseMax(0).asDiagonal() * solver.eigenvectors().transpose();
    for (std::size_t i = 0; i < tangent.size(); ++i) {
      tangent[i].set(lane, elastic[i][lane] + (1 - block.unloading_share) * matrix.data()[i]);
    }
  }
}

void write_reduced(const Stiffness& tangent, int components, bool frees_across, Lanes* reduced) {
  using axes::count, axes::zz;
  for (int i = 0; i < components; ++i) {
    for (int j = 0; j < components; ++j) {
      const Lanes freed =
          frees_across ? tangent[count * i + zz] * tangent[count * zz + j] / tangent[count * zz + zz] : 0;
      reduced[components * i + j] = tangent[count * i + j] - freed;
    }
  }
}

}  // namespace

// In plane stress one more entry tells how far the strain across the plane is from the elastic one.
int SpatialLaw::history_size() const {
  return history_in_space_ + (analysis() == Analysis::plane_stress ? 1 : 0);
}

void SpatialLaw::soften(const Lanes* /*constants*/, const Lanes& /*band_width*/, const Lanes& kappa,
                        Lanes& integrity) const {
  integrity = exp(-kappa);
}

// Secant steps, and bisection where they would leave what is known of the root. A slope that is not positive is not
// believed, so the search ends at a stable state.
void SpatialLaw::find_plane_stress(const PointBlock& spatial, Lanes& strain_across) const {
  constexpr int most_trials = 80;
  const auto elasticity = SpatialElasticity::of(spatial.constants[0], spatial.constants[1]);
  const Lanes elastic_slope = elasticity.lame + 2 * elasticity.shear;
  const Lanes tolerance = 1e-13 * elastic_slope * (abs(spatial.strain[0]) + abs(spatial.strain[1]) + 1e-4);
  Lanes slope = elastic_slope;
  Lanes low = -HUGE_VAL;
  Lanes high = HUGE_VAL;
  respond_spatially(spatial);
  for (int trial = 0; trial < most_trials; ++trial) {
    const Lanes stress = spatial.stress[axes::zz];
    const LaneMask is_open = abs(stress) > tolerance;
    if (!is_open.any()) {
      return;
    }
    const Lanes from = strain_across;
    low = select(stress < 0, from, low);
    high = select(stress > 0, from, high);
    const Lanes next = from - stress / slope;
    strain_across = select(is_open, select((next > low) & (next < high), next, 0.5 * (low + high)), from);
    respond_spatially(spatial);
    slope = select(is_open, max((spatial.stress[axes::zz] - stress) / (strain_across - from), 0.25 * slope), slope);
  }
}

void SpatialLaw::respond(const PointBlock& block) const {
  const int components = analysis() == Analysis::spatial ? axes::count : 3;
  if (components == axes::count && block.tangent == nullptr) {
    respond_spatially(block);
    return;
  }
  Tensor strain{};
  Tensor stress{};
  std::copy_n(block.strain, components, strain.begin());
  PointBlock spatial = block;
  spatial.strain = strain.data();
  spatial.stress = stress.data();
  spatial.tangent = nullptr;

  const bool is_plane_stress = analysis() == Analysis::plane_stress;
  if (is_plane_stress) {
    const Lanes elastic = block.constants[1] / (block.constants[1] - 1) * (strain[axes::xx] + strain[axes::yy]);
    strain[axes::zz] = elastic + block.history[history_in_space_];
    find_plane_stress(spatial, strain[axes::zz]);
    block.new_history[history_in_space_] = strain[axes::zz] - elastic;
  } else if (block.tangent == nullptr) {
    respond_spatially(spatial);
  }
  if (block.tangent != nullptr) {
    Stiffness tangent{};
    spatial.tangent = tangent.data();
    respond_spatially(spatial);
    if (block.unloading_share > 0) {
      make_definite(block, tangent);
    }
    write_reduced(tangent, components, is_plane_stress, block.tangent);
  }
  std::copy_n(stress.begin(), components, block.stress);
}

}  // namespace mesofit::materials
