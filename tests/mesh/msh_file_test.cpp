#include "mesh/msh_file.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "core/error.hpp"
#include "core/random.hpp"
#include "mesh/given_mesh.hpp"

namespace mesofit::mesh {
namespace {

using testing::HasSubstr;

/// Two unit squares, with a slit between them that is closed at its top.
constexpr std::string_view slit_in_format_2 = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "lower edge"
2 2 "body"
$EndPhysicalNames
$Nodes
7
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
15 1 0 0
16 2 0 0
17 2 1 0
$EndNodes
$Elements
3
1 1 2 1 1 1 2
2 3 2 2 1 1 2 3 4
3 3 2 2 1 15 16 17 3
$EndElements
)";

constexpr std::string_view slit_in_format_4 = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "lower edge"
2 2 "body"
$EndPhysicalNames
$Entities
0 1 1 0
1 0 0 0 1 0 0 1 1 0
1 0 0 0 2 1 0 1 2 0
$EndEntities
$Nodes
1 7 1 17
2 1 0 7
1 2 3 4 15 16 17
0 0 0
1 0 0
1 1 0
0 1 0
1 0 0
2 0 0
2 1 0
$EndNodes
$Elements
2 3 1 3
1 1 1 1
1 1 2
2 1 3 2
2 1 2 3 4
3 15 16 17 3
$EndElements
)";

MeshFile prepared(std::string_view content) {
  MeshFile file = parse_msh(content, "a.msh");
  prepare_cells(file);
  return file;
}

std::string complaint_with(std::string_view before, std::string_view after) {
  std::string content(slit_in_format_2);
  try {
    (void)prepared(content.replace(content.find(before), before.size(), after));
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(MshFile, BothFormatsKeepTheFacesOfASlitApart) {
  for (const std::string_view content : {slit_in_format_2, slit_in_format_4}) {
    const MeshFile file = prepared(content);
    EXPECT_EQ(file.nodes.size(), 7);
    EXPECT_THAT(file.groups.at("body").cells, testing::ElementsAre(0, 1));
    EXPECT_EQ(mean_over(file, file.groups.at("lower edge")), (NodeWeights{{0, 0.5}, {1, 0.5}}));
    EXPECT_EQ(interpolations_at(file, {1, 0.5}).size(), 2);
    EXPECT_EQ(interpolations_at(file, {1, 1}).size(), 1);
    EXPECT_TRUE(interpolations_at(file, {3, 0.5}).empty());
  }
}

TEST(MshFile, FaultsAreNamedWithTheirLine) {
  EXPECT_THAT(complaint_with("15 16 17 3", "15 17 16 3"), HasSubstr("a.msh:23: element 3 near (1, 0) is inverted"));
  EXPECT_THAT(complaint_with("15 16 17 3", "15 16 99 3"), HasSubstr("a.msh:23: "));
  EXPECT_THAT(complaint_with("16 2 0 0", "16 two 0 0"), HasSubstr("a.msh:16: "));
  EXPECT_THAT(complaint_with("2.2 0 8", "3.0 0 8"), HasSubstr("a.msh:2: "));
}

/// The slit with one more element, in line 21.
std::string slit_with(const std::string& element) {
  const std::string head = "$Elements\n3\n";
  std::string content(slit_in_format_2);
  return content.replace(content.find(head), head.size(), "$Elements\n4\n" + element + "\n");
}

TEST(MshFile, ADoubledCellCountsOnceOrIsRefusedWithItsPlace) {
  const MeshFile file = prepared(slit_with("9 3 2 2 1 1 2 3 4"));
  EXPECT_EQ(file.cells.size(), 2);
  EXPECT_THAT(file.groups.at("body").cells, testing::ElementsAre(0, 1));
  EXPECT_EQ(prepared(slit_with("9 3 2 7 1 1 2 3 4")).cells.size(), 2);
  for (const char* element : {"9 3 2 2 1 2 3 4 1", "9 3 2 2 1 4 3 2 1", "9 3 2 7 1 3 4 1 2", "9 3 2 0 1 1 4 3 2"}) {
    EXPECT_THAT([&] { (void)prepared(slit_with(element)); },
                testing::ThrowsMessage<InputError>(
                    testing::AllOf(HasSubstr("a.msh:23: elements 9 and 2 near ("), HasSubstr("are doubled"))));
  }
}

TEST(MshFile, ADoubledLineBearsItsShareOfALoadOnce) {
  const std::string head = "$Elements\n4\n";
  for (const std::string doubled : {"8 1 2 1 1 15 16", "8 1 2 1 1 16 15"}) {
    std::string content = slit_with("9 1 2 1 1 15 16");
    const MeshFile file = prepared(content.replace(content.find(head), head.size(), "$Elements\n5\n" + doubled + "\n"));
    EXPECT_THAT(mean_over(file, file.groups.at("lower edge")),
                testing::AllOf(testing::SizeIs(4), testing::Each(testing::Pair(testing::_, testing::DoubleEq(0.25)))));
  }
}

RC_GTEST_PROP(MshFile, ADamagedFileGivesSoundCellsOrAnErrorThatNamesIt, (Seed seed)) {
  Random random(seed);
  const std::vector<std::string> scraps{"", " ", "\n", "-", "9", "0", "99999999999", "$", "\"", "e", "nan"};
  for (int round = 0; round < 20; ++round) {
    std::string content(round % 2 == 0 ? slit_in_format_2 : slit_in_format_4);
    for (int edits = 1 + random.index(3); edits > 0; --edits) {
      content.replace(random.index(static_cast<int>(content.size())), random.index(3),
                      scraps[random.index(static_cast<int>(scraps.size()))]);
    }
    try {
      const MeshFile file = prepared(content);
      for (const MeshFile::Cell& cell : file.cells) {
        RC_ASSERT(std::ssize(cell.nodes) == nodes_per_cell(cell.type));
        RC_ASSERT(std::ranges::max(cell.nodes) < std::ssize(file.nodes));
      }
    } catch (const InputError& error) {
      RC_ASSERT(error.where().file == "a.msh");
    }
  }
}

}  // namespace
}  // namespace mesofit::mesh
