#pragma once

#include <filesystem>
#include <span>

#include "fem/snapshot.hpp"

namespace mesofit::fem {

inline constexpr int field_file_format = 1;

/// Writes `stem`.h5, and `stem`.xdmf which tells ParaView how to read it: one grid of all cells, with the snapshots
/// as its time steps. An interface element appears as a quadrilateral without area, which opens when the grid is
/// warped by the displacement. Not collective. Throws RunError.
void write_fields(const std::filesystem::path& stem, const mesh::Mesh& mesh, std::span<const Snapshot> snapshots);

}  // namespace mesofit::fem
