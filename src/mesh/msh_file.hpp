#pragma once

#include <string>
#include <string_view>

#include "mesh/mesh_file.hpp"

namespace mesofit::mesh {

/// Reads Gmsh's formats 2.2 and 4.1, as text or binary. `file` is for messages. Throws InputError.
///
/// Gmsh's own reader is not used: it names no line, and it runs a file that turns out to be a script.
[[nodiscard]] MeshFile parse_msh(std::string_view content, const std::string& file);

}  // namespace mesofit::mesh
