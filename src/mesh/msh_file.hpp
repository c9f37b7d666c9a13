#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "mesh/mesh.hpp"

namespace mesofit::mesh {

/// A mesh as the user's file has it. Nodes that coincide stay apart, since they may be the faces of a notch.
struct MshFile {
  struct Cell {
    CellType type{};
    std::vector<int> nodes;
    /// For messages: its number in the file, and its line there or 0.
    std::uint64_t tag = 0;
    int line = 0;
    /// The surface or volume of the geometry that it is part of.
    int entity = 0;
  };

  /// A physical group. One name may stand for parts of several dimensions.
  struct Group {
    std::vector<int> points;
    /// Lines, and in a mesh of volumes also surfaces.
    std::vector<Cell> boundary;
    std::vector<int> cells;
  };

  std::string file;
  std::vector<Point> nodes;
  /// Each once, also if it is in several groups.
  std::vector<Cell> cells;
  /// By name, or by number where there is none.
  std::map<std::string, Group> groups;

  [[nodiscard]] int dimension() const { return dimension_of(cells[0].type); }
};

/// Reads Gmsh's formats 2.2 and 4.1, as text or binary. `file` is for messages. Throws InputError.
///
/// Gmsh's own reader is not used: it names no line, and it runs a file that turns out to be a script.
[[nodiscard]] MshFile parse_msh(std::string_view content, const std::string& file);

}  // namespace mesofit::mesh
