#include "fuzz/readers.hpp"
#include "mesh/given_mesh.hpp"
#include "mesh/msh_file.hpp"

namespace mesofit::fuzz {

void try_msh(std::string_view bytes) {
  unless_refused([&] {
    mesh::MeshFile file = mesh::parse_msh(bytes, "m.msh");
    mesh::prepare_cells(file);
  });
}

}  // namespace mesofit::fuzz
