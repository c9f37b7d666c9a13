#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "mesh/mesh.hpp"

namespace mesofit::mesh {

/// A mesh as the user's file has it. Nodes that coincide stay apart, since they may be the faces of a notch.
struct MeshFile {
  enum class Format { gmsh, abaqus };

  /// Where some of the cells are defined: the file, which may be an included one, and the instance of a part, if any.
  struct Source {
    std::string file;
    std::string instance;
  };

  struct Cell {
    CellType type{};
    std::vector<int> nodes;
    /// For messages: its number in the file, its line there or 0, and its place among the `sources`.
    std::uint64_t tag = 0;
    int line = 0;
    int source = 0;
  };

  /// A physical group of Gmsh; or the node set, the element set and the surface of Abaqus that have one name.
  struct Group {
    std::vector<int> points;
    /// Lines, and in a mesh of volumes also surfaces.
    std::vector<Cell> boundary;
    std::vector<int> cells;
    /// If several instances have a set of this name: their own names for it. The group has only their cells.
    std::vector<std::string> namesakes;
  };

  std::string file;
  Format format = Format::gmsh;
  std::vector<Source> sources;
  std::vector<Point> nodes;
  /// Each once, also if it is in several groups.
  std::vector<Cell> cells;
  /// By name, or by number where there is none.
  std::map<std::string, Group> groups;
  /// What the file has that was not read, each as a sentence.
  std::vector<std::string> notices;

  [[nodiscard]] int dimension() const { return dimension_of(cells[0].type); }
  [[nodiscard]] Location where(const Cell& cell) const { return {sources[cell.source].file, cell.line}; }
  /// `12`, or in an instance `Beam-1.12`.
  [[nodiscard]] std::string label(const Cell& cell) const;
  /// `(x, y)` or `(x, y, z)`
  [[nodiscard]] std::string text_of(const Point& point) const;
  /// Null if there is none. Abaqus ignores letter case.
  [[nodiscard]] const Group* find_group(const std::string& name) const;
  /// What the format calls a group.
  [[nodiscard]] const char* word_for_group() const { return format == Format::gmsh ? "physical group" : "set"; }
};

/// Puts a mesh of surfaces at z = 0. Throws InputError unless it is parallel to that plane.
void flatten(MeshFile& mesh);

}  // namespace mesofit::mesh
