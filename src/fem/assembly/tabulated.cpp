#include "fem/assembly/tabulated.hpp"

#include <algorithm>

namespace mesofit::fem {
namespace {

/// A third that an interface lacks stays zero.
using PlaneTensor = std::array<Lanes, 3>;

/// The strain or the opening under a unit displacement of one dof. `frame` has the point's slopes.
PlaneTensor unit_strain(bool is_solid, const Lanes* frame, int dof) {
  const Lanes& x = frame[dof / 2 * 2];
  const Lanes& y = frame[dof / 2 * 2 + 1];
  if (is_solid) {
    return dof % 2 == 0 ? PlaneTensor{x, 0, y} : PlaneTensor{0, y, x};
  }
  return dof % 2 == 0 ? PlaneTensor{x, -y, 0} : PlaneTensor{y, x, 0};
}

PlaneTensor strain_in_table(bool is_solid, const Lanes* frame, std::span<const Lanes> nodal) {
  std::array<Lanes, 4> gradient{};
  for (std::size_t dof = 0; dof < nodal.size(); dof += 2) {
    for (int entry = 0; entry < 4; ++entry) {
      gradient[entry] += nodal[dof + entry / 2] * frame[dof + entry % 2];
    }
  }
  const auto& [xx, xy, yx, yy] = gradient;
  return is_solid ? PlaneTensor{xx, yy, xy + yx} : PlaneTensor{xx + yy, yx - xy, 0};
}

/// What the slopes of a function are multiplied with for its forces along x and y.
std::array<Lanes, 4> flux_of(bool is_solid, const PlaneTensor& stress, const Lanes& volume) {
  const Lanes a = volume * stress[0];
  const Lanes b = volume * stress[1];
  const Lanes c = volume * stress[2];
  return is_solid ? std::array{a, c, c, b} : std::array{a, -b, b, a};
}

/// From the dof `first` on, which is even.
void add_flux(const std::array<Lanes, 4>& flux, const Lanes* frame, int first, int dofs, Lanes* force) {
  for (int dof = first; dof < dofs; dof += 2) {
    force[dof] += flux[0] * frame[dof] + flux[1] * frame[dof + 1];
    force[dof + 1] += flux[2] * frame[dof] + flux[3] * frame[dof + 1];
  }
}

void gather_batch(const int* unknowns, const double* displacements, std::span<Lanes> nodal) {
  for (Lanes& value : nodal) {
    value = Lanes::gathered(displacements, unknowns);
    unknowns += lane_count;
  }
}

}  // namespace

void lay_out_table(const mesh::Tabulation& table, const LocalMesh& local_mesh, double thickness, Region& region) {
  const int dofs = region.dofs_per_cell = 2 * table.functions;
  region.points_per_cell = table.points;
  region.is_solid = !table.is_interface;
  region.unknowns.resize(region.batches * dofs * lane_count);
  region.frames.resize(region.blocks() * dofs);
  region.volumes.resize(region.blocks());
  for (int place = 0; place < region.batches * lane_count; ++place) {
    const int batch = place / lane_count;
    const int lane = place % lane_count;
    const int cell = std::min(place, region.cells - 1);
    for (int dof = 0; dof < dofs; ++dof) {
      region.unknowns[(batch * dofs + dof) * lane_count + lane] =
          local_mesh.unknowns[2 * table.nodes[cell * table.functions + dof / 2] + dof % 2];
    }
    for (int point = 0; point < table.points; ++point) {
      const int block = batch * table.points + point;
      const int source = cell * table.points + point;
      for (int dof = 0; dof < dofs; ++dof) {
        region.frames[block * dofs + dof].set(lane, table.slopes[source * dofs + dof]);
      }
      region.volumes[block].set(lane, place == cell ? thickness * table.measures[source] : 0);
    }
  }
}

namespace {

MESOFIT_VECTOR_KERNEL double table_force_kernel(Region& region, std::span<const int> batches,
                                                const double* displacements, double* forces, Lanes* stresses,
                                                bool sets_history) {
  const int dofs = region.dofs_per_cell;
  std::vector<Lanes> nodal(dofs);
  std::vector<Lanes> force(dofs);
  Lanes largest = 0;
  for (const int batch : batches) {
    const int* unknowns = &region.unknowns[batch * dofs * lane_count];
    gather_batch(unknowns, displacements, nodal);
    std::ranges::fill(force, Lanes(0));
    for (int index = batch * region.points_per_cell; index < (batch + 1) * region.points_per_cell; ++index) {
      const Lanes* frame = &region.frames[index * dofs];
      const PlaneTensor strain = strain_in_table(region.is_solid, frame, nodal);
      PlaneTensor stress{};
      materials::PointBlock block = region.inputs_of(index, strain.data());
      block.stress = stress.data();
      block.new_history = sets_history ? region.new_history.data() + index * region.history_size : nullptr;
      region.law->respond(block);
      if (stresses != nullptr) {
        std::ranges::copy(stress, stresses + most_components * index);
      }
      add_flux(flux_of(region.is_solid, stress, region.volumes[index]), frame, 0, dofs, force.data());
    }
    for (int dof = 0; dof < dofs && forces != nullptr; ++dof) {
      for (int lane = 0; lane < lane_count; ++lane) {
        forces[unknowns[dof * lane_count + lane]] += force[dof][lane];
      }
      largest = max(largest, abs(force[dof]));
    }
  }
  return largest.largest();
}

MESOFIT_VECTOR_KERNEL void table_stiffness_kernel(const Region& region, const double* displacements,
                                                  double unloading_share, const int* slots, double* values) {
  // Enriched functions may nearly depend on each other. This keeps the factor definite, and changes no solution.
  constexpr double diagonal_excess = 1e-9;
  const int dofs = region.dofs_per_cell;
  const int components = region.is_solid ? 3 : 2;
  TangentQuery query(region, unloading_share);
  std::vector<Lanes> nodal(dofs);
  std::vector<Lanes> stiffness(dofs * dofs);
  for (int batch = 0; batch < region.batches; ++batch) {
    const int* unknowns = &region.unknowns[batch * dofs * lane_count];
    gather_batch(unknowns, displacements, nodal);
    std::ranges::fill(stiffness, Lanes(0));
    for (int index = batch * region.points_per_cell; index < (batch + 1) * region.points_per_cell; ++index) {
      const Lanes* frame = &region.frames[index * dofs];
      const PlaneTensor strain = strain_in_table(region.is_solid, frame, nodal);
      PlaneTensor stress{};
      std::array<Lanes, 9> tangent{};
      query.ask(index, strain.data(), stress.data(), tangent.data());
      for (int row = 0; row < dofs; ++row) {
        const PlaneTensor unit = unit_strain(region.is_solid, frame, row);
        stress.fill(0);
        for (int entry = 0; entry < components * components; ++entry) {
          stress[entry / components] += tangent[entry] * unit[entry % components];
        }
        add_flux(flux_of(region.is_solid, stress, region.volumes[index]), frame, row / 2 * 2, dofs,
                 &stiffness[row * dofs]);
      }
    }
    for (int row = 0; row < dofs; ++row) {
      stiffness[row * dofs + row] += diagonal_excess * stiffness[row * dofs + row];
      slots = add_row(&stiffness[row * dofs], row, dofs, unknowns, slots, values);
    }
  }
}

}  // namespace

double respond_in_table(Region& region, std::span<const int> batches, const double* displacements, double* forces,
                        Lanes* stresses, bool sets_history) {
  return table_force_kernel(region, batches, displacements, forces, stresses, sets_history);
}

void add_stiffness_of_table(const Region& region, const double* displacements, double unloading_share, const int* slots,
                            double* values) {
  table_stiffness_kernel(region, displacements, unloading_share, slots, values);
}

}  // namespace mesofit::fem
