#include "mesh/partition.hpp"

#include <gmock/gmock.h>

#include <numeric>
#include <set>

#include "mesh/mesher.hpp"

namespace mesofit::mesh {
namespace {

TEST(Partition, PartsWeighTheSameShareFewNodesAndRepeat) {
  const Mesh mesh = mesh_specimen(Prism{30, 30}, std::array{mesostructure::Ellipse{12, 12, 8, 8}}, {.size = 1});
  const std::array weights{5, 1, 3};
  for (const int parts : {1, 2, 3, 7}) {
    const auto part_of = partition(mesh, parts, weights);
    EXPECT_EQ(partition(mesh, parts, weights), part_of);

    std::vector<double> loads(parts);
    std::set<std::pair<int, int>> copies;
    for (std::size_t region = 0; region < mesh.regions.size(); ++region) {
      ASSERT_EQ(part_of[region].size(), mesh.regions[region].size());
      for (int cell = 0; cell < mesh.regions[region].size(); ++cell) {
        loads.at(part_of[region][cell]) += weights[region];
        for (const int node : mesh.regions[region].cell(cell)) {
          copies.emplace(node, part_of[region][cell]);
        }
      }
    }
    const double share = std::reduce(loads.begin(), loads.end()) / parts;
    EXPECT_THAT(loads, testing::Each(testing::DoubleNear(share, 0.02 * share)));
    // Cutting the square into strips would double 61 nodes with each cut.
    EXPECT_LE(copies.size() - mesh.nodes.size(), 1.5 * 61 * (parts - 1));
  }
}

TEST(Partition, MorePartsThanCellsGiveEachCellItsOwn) {
  const Mesh mesh = mesh_specimen(Prism{1, 1}, {}, {.size = 5});
  const std::vector<int> part_of = partition(mesh, 16, std::array{1})[0];
  EXPECT_EQ(std::set(part_of.begin(), part_of.end()).size(), mesh.regions[0].size());
}

}  // namespace
}  // namespace mesofit::mesh
