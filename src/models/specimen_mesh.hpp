#pragma once

#include <mpi.h>

#include <map>
#include <string>

#include "mesh/mesher.hpp"
#include "models/fe_setup.hpp"

namespace mesofit::models {

struct SpecimenMesh {
  mesh::Mesh mesh;
  /// How many aggregates there are and what share they take, as Response::facts; on the first rank only.
  std::map<std::string, double> facts;
};

/// The aggregates of a plane specimen, if it has any. Of random ones the smaller are left out.
[[nodiscard]] std::vector<mesostructure::Ellipse> ellipses_of(const FeSetup& setup, Seed seed, double smallest_radius,
                                                              std::map<std::string, double>& facts);

[[nodiscard]] mesh::MeshOptions mesh_options_of(const FeSetup& setup);

/// The first rank draws the aggregates and meshes them; the others get only the regions' names and types. Collective.
/// Throws SimulationFailure.
[[nodiscard]] SpecimenMesh cast_specimen(const FeSetup& setup, Seed seed, MPI_Comm team);

}  // namespace mesofit::models
