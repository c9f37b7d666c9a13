#pragma once

#include <mpi.h>

#include <map>
#include <string>

#include "mesh/mesh.hpp"
#include "models/fe_setup.hpp"

namespace mesofit::models {

struct SpecimenMesh {
  mesh::Mesh mesh;
  /// How many aggregates there are and what share they take, as Response::facts; on the first rank only.
  std::map<std::string, double> facts;
};

/// The first rank draws the aggregates and meshes them; all get the mesh. Collective. Throws SimulationFailure.
[[nodiscard]] SpecimenMesh cast_specimen(const FeSetup& setup, Seed seed, MPI_Comm team);

}  // namespace mesofit::models
