#include "mesh/inp_file.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "core/random.hpp"
#include "mesh/given_mesh.hpp"

namespace mesofit::mesh {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

/// A strip of 3 x 1, and the same moved by (3, -3) and then turned by a right angle about (3, 0). So it stands upright
/// from (5, 0) to (6, 3).
constexpr std::string_view two_strips = R"(*Heading
 Two strips, 3 x 1
** A comment
*Part, name=Strip
*NODE, nset=All
 1, 0., 0.
 2, 1.D0,
** A comment between data
*include, INPUT=more\nodes.inc
*Element,
  type=CPS4R, elset=Body
 1, 1, 2,
    12, 11
 2, 2, 3, 13, 12
*Nset, nset="Lower edge", generate
 1, 9
*Elset, elset="Lower edge", generate
 1, 2, 1
*Solid Section, elset=BODY, material=Mortar
,
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=Strip
*End Instance
*Instance, name=B-1, part=strip
 3., -3., 0.
 3., 0., 0., 3., 0., 1., 90.
*End Instance
*Nset, nset=Tip, instance=B-1
 3,
*Nset, nset=Tips
 Tip, A.3
*Elset, elset=_End_S2, internal, instance=A
 2
*Surface, type=ELEMENT, name=End
 _End_S2, S2
*End Assembly
*Step
*Node Print, nset=Tip
 U
*End Step
)";

MeshFile strips_from(std::string_view content) {
  MeshFile file = parse_inp(content, "job/a.inp", [](const std::filesystem::path& path, const Location& named_at) {
    if (path == "job/loop.inc") {
      return std::string("*Include, input=loop.inc\n");
    }
    if (path != "job/more/nodes.inc") {
      throw InputError(named_at, "there is no such file", "name another");
    }
    return std::string("3, 3, 0\r\n11, 0, 1\r\n12, 1, 1\r\n13, 3, 1");
  });
  prepare_cells(file);
  return file;
}

MeshFile strips_with(std::string_view before, std::string_view after) {
  std::string content(two_strips);
  return strips_from(content.replace(content.find(before), before.size(), after));
}

std::string refusal_with(std::string_view before, std::string_view after) {
  try {
    (void)strips_with(before, after);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

std::map<Point, double> weights_by_place(const MeshFile& file, const std::string& group) {
  std::map<Point, double> weights;
  for (const auto& [node, weight] : mean_over(file, *file.find_group(group))) {
    weights[file.nodes[node]] = std::round(6e9 * weight) / 1e9;
  }
  return weights;
}

TEST(InpFile, AnInstanceIsMovedAndThenTurned) {
  const MeshFile file = strips_from(two_strips);
  ASSERT_EQ(file.cells.size(), 4);
  EXPECT_THAT(file.nodes[file.groups.at("Tip").points.at(0)], Pointwise(DoubleNear(1e-12), Point{6, 3, 0}));
  EXPECT_EQ(file.label(file.cells[3]), "B-1.2");
  EXPECT_THAT(file.notices, testing::IsEmpty());
}

TEST(InpFile, SetsGoByTheirInstanceInAnyLetterCase) {
  const MeshFile file = strips_from(two_strips);
  EXPECT_THAT(file.find_group("b-1.BODY")->cells, ElementsAre(2, 3));
  EXPECT_THAT(file.find_group("A")->cells, ElementsAre(0, 1));
  EXPECT_THAT(file.find_group("body")->namesakes, ElementsAre("A.Body", "B-1.Body"));
  EXPECT_THAT(file.find_group("mortar")->cells, ElementsAre(0, 1, 2, 3));
  EXPECT_EQ(file.find_group("tips")->points.size(), 2);
}

TEST(InpFile, ANodeSetAlongAnEdgeWeighsItsNodesByLengthAndIgnoresTheElementsOfItsName) {
  const MeshFile file = strips_from(two_strips);
  // In sixths.
  EXPECT_EQ(weights_by_place(file, "A.Lower edge"), (std::map<Point, double>{{{0, 0}, 1}, {{1, 0}, 3}, {{3, 0}, 2}}));
  EXPECT_EQ(weights_by_place(file, "End"), (std::map<Point, double>{{{3, 0}, 3}, {{3, 1}, 3}}));
}

TEST(InpFile, ALocalSystemPlacesTheNodesAfterIt) {
  const MeshFile file = strips_with("*NODE", "*System\n0, 10, 0, 0, 11, 0\n-1, 10, 0\n*NODE");
  EXPECT_THAT(file.nodes[file.groups.at("A.All").points.back()], Pointwise(DoubleNear(1e-12), Point{-1, 13, 0}));
}

TEST(InpFile, FaultsAreNamedWithTheirLine) {
  EXPECT_THAT(refusal_with("CPS4R", "C3D6"), HasSubstr("a.inp:10: elements of the type C3D6 are not supported"));
  EXPECT_THAT(refusal_with("CPS4R", "CPS3"), HasSubstr("a.inp:12: an element of the type CPS3 has 3 nodes"));
  EXPECT_THAT(refusal_with("3, 13, 12", "3, 14, 12"), HasSubstr("a.inp:14: element 2 has the node 14, which is not"));
  EXPECT_THAT(refusal_with("1.D0", "<width>"), HasSubstr("a.inp:7: \"<width>\" is not the number"));
  EXPECT_THAT(refusal_with(" 1, 0., 0.", " 12, 0., 0."), HasSubstr("nodes.inc:3: there are two nodes numbered 12"));
  EXPECT_THAT(refusal_with("more\\nodes", "loop"), HasSubstr("see that no file includes itself"));
  EXPECT_THAT(refusal_with("part=strip", "part=Strap"), HasSubstr("a.inp:25: there is no part \"Strap\""));
  EXPECT_THAT(refusal_with("Tip, A.3", "Top"), HasSubstr("a.inp:32: there is no set \"Top\""));
  EXPECT_THAT(refusal_with("S2, S2", "S2, S5"), HasSubstr("a.inp:36: element A.2 has no face S5"));
  EXPECT_THAT(refusal_with("** A comment\n", "*Ngen\n"), HasSubstr("a.inp:3: *Ngen is not supported"));
  EXPECT_THAT(refusal_with("3., -3., 0.", "3., 2., 0."), HasSubstr("elements A.1 and B-1.1 overlap near"));
}

TEST(InpFile, WhatBearsOnTheStiffnessButIsNotReadGetsANotice) {
  EXPECT_THAT(strips_with("Mortar\n,", "Mortar\n50.,\n*Solid Section, elset=Body\n100.").notices,
              ElementsAre(HasSubstr("the sections are from 50 to 100 thick")));
  EXPECT_THAT(strips_with("*End Assembly", "*Equation\n2\nTip, 1, 1., A.3, 1, -1.").notices,
              ElementsAre(HasSubstr("a.inp:37: *Equation is not read")));
  EXPECT_THAT(
      strips_with("*End Part", "*Element, type=T2D2, elset=Bar\n7, 1, 2\n*Solid Section, elset=Bar\n*End Part").notices,
      ElementsAre(HasSubstr("element A.7 and its like are bars")));
}

RC_GTEST_PROP(InpFile, ADamagedFileGivesSoundCellsAndGroupsOrAnErrorThatNamesIt, (Seed seed)) {
  Random random(seed);
  const std::vector<std::string> scraps{"", ",", "\n", "*", "-", "9", "0", "2147483647", ".", "\"", "=", "1e29", "nan"};
  for (int round = 0; round < 20; ++round) {
    std::string content(two_strips);
    for (int edits = 1 + random.index(3); edits > 0; --edits) {
      content.replace(random.index(static_cast<int>(content.size())), random.index(3),
                      scraps[random.index(static_cast<int>(scraps.size()))]);
    }
    try {
      const MeshFile file = strips_from(content);
      for (const MeshFile::Cell& cell : file.cells) {
        RC_ASSERT(std::ssize(cell.nodes) == nodes_per_cell(cell.type));
        RC_ASSERT(std::ranges::max(cell.nodes) < std::ssize(file.nodes));
      }
      for (const auto& [name, group] : file.groups) {
        RC_ASSERT(std::ranges::all_of(group.cells, [&](int cell) { return cell >= 0 && cell < file.cells.size(); }));
      }
    } catch (const InputError& error) {
      RC_ASSERT(error.where().file.starts_with("job/"));
    }
  }
}

}  // namespace
}  // namespace mesofit::mesh
