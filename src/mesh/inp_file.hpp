#pragma once

#include <string>
#include <string_view>

#include "mesh/inp_cards.hpp"
#include "mesh/mesh_file.hpp"

namespace mesofit::mesh {

/// By the ending of its name, or by a keyword or a comment at its start.
[[nodiscard]] bool is_inp(std::string_view content, const std::string& file);

/// Reads the mesh in an input file of Abaqus or CalculiX: nodes, elements, sets, surfaces, the instances of parts, and
/// ties between meshes that match. Materials, loads and steps are passed over. Throws InputError.
///
/// A set of an instance is the group `INSTANCE.SET`, and also `SET` unless the assembly has one of that name. The names
/// of instances and of the sections' materials are groups too, where no set has them.
[[nodiscard]] MeshFile parse_inp(std::string_view content, const std::string& file, const IncludeReader& read_include);

}  // namespace mesofit::mesh
