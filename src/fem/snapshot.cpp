#include "fem/snapshot.hpp"

#include "fem/stepper.hpp"

namespace mesofit::fem {
namespace {

/// Each entry is zero on all ranks but the one that owns it.
void collect(const Part& part, std::vector<double>& values) {
  const void* own = part.rank() == 0 ? MPI_IN_PLACE : values.data();
  MPI_Reduce(own, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, 0, part.team());
}

Snapshot::RegionFields fields_of(Region& region, const Vector& displacements, std::size_t cells_in_all) {
  std::vector<Lanes> stress(3 * region.batches, 0);
  Vector unused_forces = Vector::Zero(displacements.size());
  add_forces(region, displacements.data(), unused_forces.data(), stress.data());

  Snapshot::RegionFields fields{std::vector<double>(cells_in_all), std::vector<double>(3 * cells_in_all)};
  for (int place = 0; place < static_cast<int>(region.cells.size()); ++place) {
    const int cell = region.cells[place];
    const int batch = place / lane_count;
    const int lane = place % lane_count;
    for (int i = 0; i < 3; ++i) {
      fields.stress[3 * cell + i] = stress[3 * batch + i][lane];
    }
    for (int point = 0; point < region.points_per_cell; ++point) {
      const double integrity = region.integrity[batch * region.points_per_cell + point][lane];
      fields.damage[cell] += (1 - integrity) / region.points_per_cell;
    }
  }
  return fields;
}

}  // namespace

Snapshot take_snapshot(const mesh::Mesh& mesh, Stepper& stepper) {
  const Part& part = stepper.part();
  Snapshot snapshot{.step = stepper.effort().steps};
  for (int node = 0; node < static_cast<int>(mesh.nodes.size()); ++node) {
    for (int axis = 0; axis < dimension; ++axis) {
      const int unknown = part.local({node, axis});
      snapshot.displacements.push_back(unknown < part.owned() ? stepper.displacements()[unknown] : 0);
    }
  }
  collect(part, snapshot.displacements);

  Assembly& assembly = stepper.assembly();
  for (std::size_t index = 0; index < mesh.regions.size(); ++index) {
    Region& region = assembly.regions()[index];
    snapshot.regions.push_back(fields_of(region, assembly.local_displacements(), mesh.regions[index].size()));
    collect(part, snapshot.regions.back().damage);
    collect(part, snapshot.regions.back().stress);
  }
  return snapshot;
}

}  // namespace mesofit::fem
