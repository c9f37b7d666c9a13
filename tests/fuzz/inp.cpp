#include <algorithm>

#include "fuzz/readers.hpp"
#include "mesh/given_mesh.hpp"
#include "mesh/inp_file.hpp"

namespace mesofit::fuzz {

// Whatever file it includes has the bytes after the first zero.
void try_inp(std::string_view bytes) {
  const std::size_t end = std::min(bytes.find('\0'), bytes.size());
  const auto included = [&](const std::filesystem::path& /*path*/, const Location& /*named_at*/) {
    return std::string(bytes.substr(std::min(end + 1, bytes.size())));
  };
  unless_refused([&] {
    mesh::MeshFile file = mesh::parse_inp(bytes.substr(0, end), "m.inp", included);
    mesh::prepare_cells(file);
  });
}

}  // namespace mesofit::fuzz
