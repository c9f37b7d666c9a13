#pragma once

#include <array>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/archive.hpp"
#include "mesh/cell_type.hpp"

namespace mesofit::mesh {

/// Cells of one type that bear one name.
struct CellGroup {
  std::string name;
  CellType type = CellType::triangle6;
  /// The nodes of the first cell, then those of the second, and so on.
  std::vector<int> nodes;

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()) / nodes_per_cell(type); }
  [[nodiscard]] std::span<const int> cell(int index) const {
    return std::span(nodes).subspan(index * nodes_per_cell(type), nodes_per_cell(type));
  }

  void carry(Archive& archive) { archive(name, type, nodes); }
  bool operator==(const CellGroup&) const = default;
};

/// In a plane mesh z is zero.
using Point = std::array<double, 3>;

/// Every node belongs to a cell of some region.
struct Mesh {
  std::vector<Point> nodes;
  /// Each region gets one material. None is empty.
  std::vector<CellGroup> regions;
  /// Named parts of the outline or the surface.
  std::map<std::string, CellGroup> boundaries;
  /// Named single nodes.
  std::map<std::string, int> landmarks;

  [[nodiscard]] int dimension() const { return dimension_of(regions[0].type); }

  /// Where all cells are numbered through the regions, the number of a region's first. After the last region it is
  /// the count of all.
  [[nodiscard]] int first_cell(std::size_t region) const {
    int cells = 0;
    for (const CellGroup& earlier : std::span(regions).first(region)) {
      cells += earlier.size();
    }
    return cells;
  }

  bool operator==(const Mesh&) const = default;
};

}  // namespace mesofit::mesh
