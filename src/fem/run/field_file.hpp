#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "fem/run/snapshot.hpp"

namespace mesofit::fem {

inline constexpr int field_file_format = 1;

/// A constant of one region's law, cell by cell. It is written as `<region>_<name>`, and is NaN in the other regions.
struct CellConstant {
  int region = 0;
  std::string name;
  std::vector<double> values;
};

/// Writes `stem`.h5, and `stem`.xdmf which tells ParaView how to read it: one grid of all cells, with the snapshots
/// as its time steps. An interface element appears as a quadrilateral without area or a wedge without volume, which
/// opens when the grid is warped by the displacement.
///
/// The mesh and the constants are the first rank's, and each rank has its stretch of the snapshots. Collective.
/// Throws MachineFailure.
void write_fields(const std::filesystem::path& stem, const mesh::Mesh& mesh, std::span<const Snapshot> snapshots,
                  std::span<const CellConstant> constants, MPI_Comm team);

}  // namespace mesofit::fem
