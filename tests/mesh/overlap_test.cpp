#include "mesh/overlap.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <functional>
#include <numeric>

#include "core/random.hpp"
#include "mesh/box_tree.hpp"
#include "mesh/given_mesh.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

using Distortion = std::function<Point(const Point&)>;

constexpr std::array filling_types{CellType::triangle3,      CellType::triangle6,      CellType::quadrilateral4,
                                   CellType::quadrilateral8, CellType::quadrilateral9, CellType::tetrahedron4,
                                   CellType::tetrahedron10,  CellType::hexahedron8,    CellType::hexahedron20,
                                   CellType::hexahedron27};

/// The places of the nodes of the cells in a unit square or cube. Simplices are Kuhn's: one for each order of the axes,
/// so that half of them are mirrored.
std::vector<std::vector<Point>> cells_of_unit_box(CellType type) {
  const int dimension = dimension_of(type);
  std::vector<std::vector<Point>> cells;
  std::array axes{0, 1, 2};
  do {
    std::vector<Point>& places = cells.emplace_back();
    for (int node = 0; node < nodes_per_cell(type); ++node) {
      const Point at = reference_node(type, node);
      Point& place = places.emplace_back();
      for (int i = 0; i < dimension; ++i) {
        place[axes[i]] = is_simplex(type) ? std::accumulate(at.begin() + i, at.end(), 0.0) : (at[i] + 1) / 2;
      }
    }
  } while (is_simplex(type) && std::next_permutation(axes.begin(), axes.begin() + dimension));
  return cells;
}

/// A square or a cube of `side` unit cells a side, with nodes of its own.
void add_block(MeshFile& mesh, CellType type, int side, const Distortion& moved) {
  std::map<Point, int> known;
  for (int box = 0; box < std::pow(side, dimension_of(type)); ++box) {
    const std::array<int, 3> origin{box % side, box / side % side, box / side / side};
    for (const std::vector<Point>& places : cells_of_unit_box(type)) {
      MeshFile::Cell cell{type, {}, mesh.cells.size() + 1};
      for (const Point& within : places) {
        const Point place{origin[0] + within[0], origin[1] + within[1], origin[2] + within[2]};
        const auto [node, is_new] = known.try_emplace(place, mesh.nodes.size());
        if (is_new) {
          mesh.nodes.push_back(moved(place));
        }
        cell.nodes.push_back(node->second);
      }
      mesh.cells.push_back(cell);
    }
  }
}

std::string complaint_about(MeshFile mesh) {
  mesh.sources = {{"m.msh", ""}};
  try {
    prepare_cells(mesh);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

RC_GTEST_PROP(Overlap, CurvedBlocksMayTouchButNotReachIntoEachOther, (Seed seed)) {
  Random random(seed);
  const CellType type = filling_types[random.index(filling_types.size())];
  const double size = std::pow(10, random.index(7) - 3);
  const double bend = 0.1 * random.uniform();
  const auto blocks_apart_by = [&](double shift) {
    MeshFile mesh;
    for (const double x : {0.0, shift}) {
      add_block(mesh, type, 2, [&](const Point& at) {
        return scaled(size, {x + at[0] + bend * std::sin(at[1] + at[2]), at[1] + bend * std::sin(x + at[0]), at[2]});
      });
    }
    return mesh;
  };
  RC_ASSERT(complaint_about(blocks_apart_by(2)).empty());
  RC_ASSERT(complaint_about(blocks_apart_by(1.85 * random.uniform())).find("overlap") != std::string::npos);
}

TEST(Overlap, AnInclusionWithoutAHoleIsNamedWithItsPlace) {
  for (const CellType type : filling_types) {
    MeshFile mesh;
    add_block(mesh, type, 3, [](const Point& at) { return scaled(10, at); });
    const double height = dimension_of(type) == 3 ? 14.2 : 0;
    add_block(mesh, type, 1, [&](const Point& at) { return difference(scaled(0.5, at), {-12.1, -16.3, -height}); });
    EXPECT_THAT(complaint_about(mesh), testing::ContainsRegex(R"(overlap near \(12\.[0-9]+, 16\.[0-9]+)"));
  }
}

TEST(Overlap, ADoubledOrFoldedCellIsFoundDeepWithinAMesh) {
  for (const CellType type : filling_types) {
    MeshFile mesh;
    add_block(mesh, type, 3, std::identity());
    mesh.cells.push_back(mesh.cells[mesh.cells.size() / 2]);
    EXPECT_THAT(complaint_about(mesh), testing::HasSubstr("are doubled"));
  }
  MeshFile mesh;
  add_block(mesh, CellType::triangle3, 6, [](const Point& at) { return at == Point{3, 3} ? Point{4.3, 3.1} : at; });
  EXPECT_THAT(complaint_about(mesh), testing::HasSubstr("overlap near"));
}

RC_GTEST_PROP(BoxTree, FindsWhatASearchOfAllBoxesFinds, (Seed seed)) {
  Random random(seed);
  const auto some_point = [&] { return Point{random.uniform(), random.uniform(), random.uniform()}; };
  std::vector<BoundingBox> boxes(random.index(60));
  for (BoundingBox& box : boxes) {
    box.include(some_point());
    box.include(some_point());
  }
  const Point point = some_point();
  std::vector<int> expected;
  for (int index = 0; index < std::ssize(boxes); ++index) {
    if (boxes[index].contains(point)) {
      expected.push_back(index);
    }
  }
  RC_ASSERT(std::ranges::is_permutation(BoxTree(boxes).containing(point), expected));
}

}  // namespace
}  // namespace mesofit::mesh
