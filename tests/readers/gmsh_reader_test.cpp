#include "mesh/base_mesh.hpp"
#include "readers/formats.hpp"
#include "support/cases.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

/// square_msh() in format 4.1, with parametric nodes, a group without a name and a section that we skip.
constexpr std::string_view version4 = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "bottom"
1 2 "top"
2 1 "plate"
$EndPhysicalNames
$Comments
$Nodes is only a word here
$EndComments
$Entities
0 2 1 0
1 0 0 0 1 0 0 1 1 0
3 0 1 0 1 1 0 2 -2 7 0
1 0 0 0 1 1 0 1 1 2 1 -3
$EndEntities
$Nodes
2 4 10 40
1 1 1 2
10
20
0 0 0 0
1 0 0 1
2 1 0 2
30
40
1 1 0
0 1 0
$EndNodes
$Elements
3 4 1 4
1 1 1 1
1 10 20
1 3 1 1
2 30 40
2 1 2 2
3 10 20 30
4 10 40 30
$EndElements
)";

BaseMesh<2> read(std::string_view text) { return BaseMesh<2>(read_gmsh(std::string(text), {"a.msh"})); }

std::string mistake_after(const std::string& from, const std::string& to) {
  std::string text = square_msh();
  return mistake_in([&] { read(text.replace(text.find(from), from.size(), to)); });
}

TEST(GmshReader, BothVersionsGiveTheSquareWithItsGroups) {
  for (const BaseMesh<2>& mesh : {read(square_msh()), read(version4)}) {
    ASSERT_EQ(mesh.cells.size(), 2);
    EXPECT_EQ(mesh.points.size(), 4);  // the unused node is gone
    EXPECT_EQ(mesh.geometry(0).volume, 0.5);
    EXPECT_EQ(mesh.geometry(1).volume, 0.5);  // one of them was given clockwise
    const Group& top = mesh.groups.at(1);
    EXPECT_EQ(top.name, "top");
    ASSERT_EQ(top.size(), 1);
    EXPECT_EQ(mesh.points[top.vertices[0]][1] + mesh.points[top.vertices[1]][1], 2);
    EXPECT_EQ(mesh.groups.back().name, "plate");
  }
  EXPECT_EQ(read(version4).groups.at(2).name, "7");
}

TEST(GmshReader, ACellListedOncePerGroupCountsOnce) {
  std::string text = square_msh();
  text.replace(text.find("$Elements\n4"), 11, "$Elements\n5\n5 2 2 8 1 20 30 10");
  EXPECT_EQ(read(text).cells.size(), 2);
}

TEST(GmshReader, MistakesNameTheLine) {
  EXPECT_THAT(mistake_after("2.2 0 8", "2.2 1 8"), HasSubstr("binary"));
  EXPECT_THAT(mistake_after("30 1 1 0", "30 1 nan 0"), HasSubstr("a.msh:14: expected a number"));
  EXPECT_THAT(mistake_after("10 40 30", "10 41 30"), HasSubstr("a.msh:23: an element uses node 41"));
  EXPECT_THAT(mistake_after("4 2 2", "4 77 2"), HasSubstr("a.msh:23: elements of type 77"));
  EXPECT_THAT(mistake_after("$Nodes\n5", "$Nodes\n999999999999"), HasSubstr("a.msh:17:"));
  EXPECT_THAT(mistake_after("40 0 1 0", "40 2 2 0"), HasSubstr("is flat"));
  EXPECT_THAT(mistake_after("40 0 1 0", "40 0 1 1"), HasSubstr("constant z"));
}

TEST(GmshReader, EveryTruncationIsRefused) {
  for (std::size_t length = 0; length + 1 < version4.size(); ++length)
    EXPECT_THAT(mistake_in([&] { read(version4.substr(0, length)); }), testing::StartsWith("a.msh")) << length;
}

}  // namespace
}  // namespace amrc::test
