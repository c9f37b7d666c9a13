#include "mesh/mesh_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {

std::string MeshFile::label(const Cell& cell) const {
  const std::string& instance = sources[cell.source].instance;
  return instance.empty() ? std::to_string(cell.tag) : fmt::format("{}.{}", instance, cell.tag);
}

std::string MeshFile::text_of(const Point& point) const {
  return fmt::format("({:g})", fmt::join(std::span(point).first(dimension()), ", "));
}

const MeshFile::Group* MeshFile::find_group(const std::string& name) const {
  auto found = groups.find(name);
  if (found == groups.end() && format == Format::abaqus) {
    found = std::ranges::find(groups, lower_case(name), [](const auto& group) { return lower_case(group.first); });
  }
  return found == groups.end() ? nullptr : &found->second;
}

void flatten(MeshFile& mesh) {
  const Point first = mesh.nodes[mesh.cells[0].nodes[0]];
  const double size = distance(first, mesh.nodes[mesh.cells[0].nodes[1]]);
  for (const MeshFile::Cell& cell : mesh.cells) {
    if (std::ranges::any_of(cell.nodes,
                            [&](int node) { return std::abs(mesh.nodes[node][2] - first[2]) > 1e-4 * size; })) {
      throw InputError(mesh.where(cell),
                       fmt::format("element {} does not lie in the plane of x and y", mesh.label(cell)),
                       mesh.format == MeshFile::Format::gmsh
                           ? "give all nodes the same z; or for a body, put its volume into a physical group"
                           : "give all nodes the same z; or for a body, mesh it with solid elements");
    }
  }
  for (Point& node : mesh.nodes) {
    node[2] = 0;
  }
}

}  // namespace mesofit::mesh
