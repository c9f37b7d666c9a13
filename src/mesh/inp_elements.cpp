#include "mesh/inp_elements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/text.hpp"
#include "mesh/facets.hpp"

namespace mesofit::mesh {
namespace {

/// A type's name is its family, the number of its nodes, and letters for its formulation: CPS8R.
struct ElementFamily {
  std::string_view prefix;
  int dimension;
};

/// Meshers write shells, membranes and trusses for any surface and any line.
constexpr auto element_families = std::to_array<ElementFamily>({
    {"c3d", 3},
    {"dc3d", 3},
    {"cps", 2},
    {"cpe", 2},
    {"cax", 2},
    {"dc2d", 2},
    {"dcax", 2},
    {"m3d", 2},
    {"sfm3d", 2},
    {"r3d", 2},
    {"stri", 2},
    {"s", 2},
    {"t2d", 1},
    {"t3d", 1},
    {"r2d", 1},
    {"rax", 1},
});

std::optional<CellType> shape_with(int dimension, int nodes) {
  for (int number = 0; !is_interface(static_cast<CellType>(number)); ++number) {
    if (const auto type = static_cast<CellType>(number);
        dimension_of(type) == dimension && nodes_per_cell(type) == nodes) {
      return type;
    }
  }
  return std::nullopt;
}

std::optional<CellType> shape_named(std::string_view name) {
  // A beam's digits are the dimension of its space and its order. The 5 of STRI65 counts degrees of freedom.
  if (name.size() >= 3 && (name.starts_with("b2") || name.starts_with("b3"))) {
    return name[2] == '2' ? CellType::line3 : CellType::line2;
  }
  if (name == "stri65") {
    return CellType::triangle6;
  }
  for (const auto& [prefix, dimension] : element_families) {
    int nodes = 0;
    if (name.starts_with(prefix) &&
        std::from_chars(name.data() + prefix.size(), name.data() + name.size(), nodes).ec == std::errc()) {
      return shape_with(dimension, nodes);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<CellType> shape_of_elements(const InpCard& card) {
  const std::string name = lower_case(card.at("type"));
  for (const std::string_view prefix : {"spring", "dashpot", "mass", "rotaryi", "conn", "dcoup", "gap"}) {
    if (name.starts_with(prefix)) {
      return std::nullopt;
    }
  }
  const std::optional<CellType> shape = shape_named(name);
  if (!shape) {
    card.line.refuse(fmt::format("elements of the type {:.20} are not supported", card.at("type")),
                     "use triangles and quadrilaterals (CPS, CPE or CAX with 3, 4, 6 or 8 nodes), or tetrahedra and "
                     "hexahedra (C3D4, C3D10, C3D8, C3D20); there are no wedges, pyramids or cohesive elements");
  }
  return shape;
}

std::vector<int> in_own_order(CellType type, const std::vector<int>& nodes) {
  // For each of our nodes, its place among Abaqus's. Those have the edges of the bottom, of the top and the upright
  // ones, then the centre, and then the faces by their numbers.
  constexpr std::array of_hexahedron{0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 16, 9,  17, 10,
                                     18, 19, 12, 15, 13, 14, 21, 23, 26, 24, 25, 22, 20};
  std::vector<int> own = nodes;
  if (type == CellType::line3) {
    std::swap(own[1], own[2]);
  } else if (type == CellType::tetrahedron10) {
    std::swap(own[8], own[9]);
  } else if (type == CellType::hexahedron20 || type == CellType::hexahedron27) {
    for (std::size_t node = 0; node < own.size(); ++node) {
      own[node] = nodes[of_hexahedron[node]];
    }
  }
  return own;
}

std::optional<int> facet_of_face(CellType type, std::string_view face) {
  // The faces have the corners 1234, 5876, 1562, 2673, 3784 and 4851; and 123, 142, 243 and 341.
  constexpr std::array of_hexahedron{0, 5, 1, 3, 4, 2};
  constexpr std::array of_tetrahedron{0, 1, 3, 2};
  const int number = face.starts_with('s') || face.starts_with('e') ? as_number<int>(face.substr(1)).value_or(0) : 0;
  if (dimension_of(type) < 2 || number < 1 || number > facets_per_cell(type)) {
    return std::nullopt;
  }
  if (dimension_of(type) == 2) {
    return number - 1;
  }
  return is_simplex(type) ? of_tetrahedron[number - 1] : of_hexahedron[number - 1];
}

}  // namespace mesofit::mesh
