// Each format holds a block of 2 x 1 (x 1). Pulled by its own groups, it must carry a uniform stress.

#include <fmt/format.h>

#include "input/text.hpp"
#include "readers/formats_fixture.hpp"

namespace amrc::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST_F(Formats, GmshOfEveryVersionAndOrder) {
  for (const char* settings : {"2.2; Mesh.Binary = 0;", "2.2; Mesh.Binary = 1;", "4.0; Mesh.Binary = 0;",
                               "4.1; Mesh.Binary = 0;", "4.1; Mesh.Binary = 1;"}) {
    gmsh("solid.geo", fmt::format("Mesh 3; SetOrder 2; Mesh.MshFileVersion = {} Save \"solid.msh\";", settings));
    EXPECT_THAT(expect_patch_test("solid.msh", "bottom", "top"),
                AllOf(HasSubstr("were split"), HasSubstr("reduced to their corners")));
  }
  gmsh("plate.geo", R"(Recombine Surface{1}; Mesh 2; Save "plate.msh";)");
  EXPECT_THAT(expect_patch_test("plate.msh", "bottom", "top"), HasSubstr("quadrilaterals were split"));
}

TEST_F(Formats, AbaqusWithInstancesIncludesAndOverlays) {
  EXPECT_THAT(expect_patch_test("plate.inp", "Bottom", "TOP"), HasSubstr("2 elements lie on others"));
  EXPECT_EQ(describe("plate.inp").at("cells"), 4);
  EXPECT_EQ(describe("plate.inp").at("nodes"), 6);
  expect_refusal("loop.inp", "*Include, input=loop.inp\n", "includes itself");
  expect_refusal("lost.inp", "*Heading\n*Include, input=gone.inp\n", "lost.inp:2");
}

TEST_F(Formats, ExodusClassicAndInHdf5) {
  for (const char* kind : {"classic", "64-bit-offset", "netCDF-4"}) {
    run_tool({"ncgen", "-k", kind, "-o", path("plate.e"), path("plate.cdl")});
    expect_patch_test("plate.e", "1", "top", {{"material.region", "[10, 20]"}});
    const std::string bytes = read_file(path("plate.e"));
    expect_refusal("cut.e", bytes.substr(0, bytes.size() - 9));
  }
}

TEST_F(Formats, XdmfInlineAndWithHdf5) {
  expect_patch_test("plate.xdmf", "1", "2");
  std::filesystem::create_directory(path("données"));
  run_tool(
      {"ncgen", "-k", "netCDF-4", "-o", path("données/plate.h5"),
       save("points.cdl",
            "netcdf p { dimensions: n = 6; d = 2; variables: double xy(n, d); data: xy = 0,0,1,0,2,0,0,1,1,1,2,1; }")});
  const std::string text =
      replace_all(read_file(path("plate.xdmf")), R"("XML">0 0 1 0 2 0 0 1 1 1 2 1)", R"("HDF">données/plate.h5:/xy)");
  static_cast<void>(save("heavy.xdmf", text));
  expect_patch_test("heavy.xdmf", "1", "2");
}

TEST_F(Formats, DolfinWithItsMarkersAndGzip) {
  run_tool({"gzip", path("plate.xml")});
  expect_patch_test("plate.xml.gz", "1", "2", {{"material.region", "[7, 8]"}});
}

TEST_F(Formats, Vtu) { expect_patch_test("plate.vtu", "1", "2", {{"material.region", "9"}}); }

TEST_F(Formats, GmshWritesUnvNastranVtkAndMedit) {
  // Gmsh has no pyramids for UNV, so this block is one of hexahedra and prisms.
  static_cast<void>(save("layers.geo", replace_all(replace_all(read_file(path("solid.geo")),
                                                               "Extrude {0, 0, 0.5} { Surface{Surface In", "// "),
                                                   "{0, 0, 0.5}", "{0, 0, 1}")));

  for (const char* geometry : {"plate", "layers"})
    gmsh(fmt::format("{}.geo", geometry),
         fmt::format(R"(Mesh 3; Mesh.SaveElementTagType = 2; Mesh.SaveGroupsOfNodes = 1;
Save "{0}.unv"; Save "{0}.mesh"; Save "{0}.vtk"; Mesh.Binary = 1; Save "{0}-binary.vtk";
Mesh.BdfFieldFormat = 0; Save "{0}-free.bdf"; Mesh.BdfFieldFormat = 1; Save "{0}-small.bdf";
Mesh.BdfFieldFormat = 2; Save "{0}-large.bdf"; Mesh.SecondOrderIncomplete = 1; SetOrder 2; Save "{0}-2.unv"; Save "{0}-2.bdf";)",
                     geometry));
  for (const char* name : {"plate-2.unv", "layers.unv", "layers-2.unv"}) expect_patch_test(name, "bottom", "top");
  // Gmsh leaves prisms out of a Medit file.
  for (const char* name : {"plate.mesh", "plate.vtk", "layers-binary.vtk", "plate-small.bdf", "layers-free.bdf",
                           "layers-large.bdf", "layers-2.bdf"})
    expect_patch_test(name, "1", "2");
}

TEST_F(Formats, TetrahedraOfHigherOrder) {
  static_cast<void>(save("box.geo", R"(SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1}; MeshSize{:} = 1;
Physical Surface("bottom") = {3}; Physical Surface("top") = {4}; Physical Volume("block") = {1};)"));
  gmsh("box.geo", R"(Mesh 3; Mesh.SecondOrderIncomplete = 1; SetOrder 2; Save "box.unv"; SetOrder 3; Save "box.msh";)");
  for (const char* name : {"box.unv", "box.msh"})
    EXPECT_THAT(expect_patch_test(name, "bottom", "top"), HasSubstr("reduced to their corners"));
}

TEST_F(Formats, MeshioWritesMedNastranVtkAndMedit) {
  gmsh("plate.geo", R"(Mesh 2; Save "plate.msh";)");
  gmsh("solid.geo", R"(Mesh 3; Save "solid.msh";)");
  std::vector<std::string> command = {"/usr/bin/python3", AMRC_SOURCE_DIR "/tests/readers/convert.py"};
  for (const char* name : {"plate.med", "solid.med", "plate.bdf", "plate.mesh", "solid.mesh", "plate.vtk", "solid.vtk",
                           "plate.vtu", "plate.inp"})
    command.push_back(path(name));
  run_tool(command);
  expect_patch_test("plate.med", "floor", "top", {{"material.region", "plate"}});
  expect_patch_test("solid.med", "bottom", "top", {{"material.region", "block"}});
  // In the last three, the array before the labels is a thickness of 1.
  for (const char* name : {"plate.bdf", "plate.mesh", "solid.mesh", "plate.vtk", "solid.vtk", "plate.vtu"})
    expect_patch_test(name, "1", "2", {{"material.region", "3"}});
  EXPECT_EQ(describe("plate.inp").at("cells"), describe("plate.msh").at("cells"));
  for (const char* name : {"solid.med", "solid.vtk", "solid.mesh", "plate.bdf"}) expect_cuts_refused(name);
}

TEST_F(Formats, AnsysWithComponentsAndMaterials) {
  EXPECT_THAT(expect_patch_test("solid.cdb", "bottom", "top", {{"material.region", R"([1, "wedges"])"}}),
              AllOf(HasSubstr("type 154 were left out"), HasSubstr("and not materials, supports")));
  EXPECT_NEAR(group_of(describe("solid.cdb"), "2").at("measure"), 1, 1e-12);
  expect_cuts_refused("solid.cdb");
}

TEST_F(Formats, NastranWithEveryFormOfFieldAndAnInclude) {
  const std::string text = read_file(path("solid.bdf"));
  const std::size_t sets = text.find("SPC1");
  std::filesystem::create_directory(path("parts"));
  static_cast<void>(save("parts/sets.bdf", text.substr(sets)));
  static_cast<void>(save("main.dat", text.substr(0, sets) + "INCLUDE 'parts/\n  sets.bdf'\n"));

  EXPECT_THAT(expect_patch_test("main.dat", "spc:1", "pload:7", {{"material.region", R"([10, "set:4"])"}}),
              AllOf(HasSubstr("type CBAR, CELAS2 were left out"), HasSubstr("and not MAT1, PLOAD4, SPC1")));
}

TEST_F(Formats, AbsurdCountsAreRefusedWithinOneGibibyte) {
  gmsh("plate.geo", R"(Mesh 2; Save "plate.unv"; Save "plate.mesh"; Save "plate.vtk";)");
  expect_cuts_refused("plate.unv");
  const auto changed = [&](const char* name, const char* from, const char* to) {
    return replace_all(read_file(path(name)), from, to);
  };
  expect_refusal("huge.unv", changed("plate.unv", "7         3\n", "7 999999999\n"));
  expect_refusal("huge.mesh", changed("plate.mesh", "Vertices\n ", "Vertices\n 99999999"));
  expect_refusal("huge.vtk", changed("plate.vtk", "POINTS ", "POINTS 9999999"), "more than the file can hold");
  expect_refusal("field.vtk",
                 changed("plate.vtk", "SCALARS CellEntityIds int 1", "FIELD f 1\nhuge 99999 99999 double"));
  expect_refusal("huge.cdb", changed("solid.cdb", "NODE,       4", "NODE,9999999999"));
  expect_refusal("huge.inp", changed("traps/generated.inp", "1, 4, 1, 1, 2,", "1, 99999, 1, 1, 99999,"),
                 "would be generated");
  static_cast<void>(save("wide.bdf", changed("solid.bdf", "1,THRU,3", "1,THRU,999999999999999")));
  EXPECT_EQ(group_of(describe("wide.bdf"), "spc:1").at("size"), 15);
}

TEST_F(Formats, MeshTellsWhereGroupsLieAndWritesThem) {
  const Output output = run_program("amrc", {"mesh", path("solid.cdb"), "--out", path("written.msh")});
  EXPECT_THAT(output.text, AllOf(HasSubstr("WEDGES (5): 6 tetrahedra, volume 1, from [1, 0, 0] to [2, 1, 1]"),
                                 HasSubstr("TOP (4): 6 points, from [0, 1, 0] to [2, 1, 1]")));
  expect_patch_test("written.msh", "bottom", "top", {{"material.region", R"([1, "wedges"])"}});
  gmsh("plate.geo", R"(Delete All; Merge "written.msh"; Save "again.msh";)");
  EXPECT_NEAR(group_of(describe("again.msh"), "WEDGES").at("measure"), 1, 1e-12);

  const std::string scaled = save("scaled.toml", block(rollers()));
  EXPECT_EQ(run_program("amrc", {"mesh", scaled, "--set", "mesh.scale=3", "--out", path("shape.msh")}).exit_code, 0);
  EXPECT_NEAR(group_of(describe("shape.msh"), "top").at("measure"), 6, 1e-12);
  EXPECT_THAT(run_program("amrc", {"mesh", path("shape.msh"), "--out", path("shape.msh")}).text,
              HasSubstr("is being read"));
  EXPECT_THAT(run_program("amrc", {"mesh", path("shape.msh"), "--out", scaled}).text,
              HasSubstr("End the name in .msh"));
}

TEST_F(Formats, GeometryIsMeshedByTheClient) {
  expect_patch_test("plate.geo", "bottom", "top");
  EXPECT_EQ(read_file(path("data/jobs/1/input/files/plate.geo")).substr(0, 11), "$MeshFormat");
  static_cast<void>(save("box.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 2, 1, 1};\n"));
  gmsh("box.geo", R"(Save "box.step";)");
  expect_patch_test("box.step", "3", "4", {{"mesh.size", "0.5"}});
  expect_refusal("bad.geo", "Point(1) = {0, 0;\n", "syntax error");
}

TEST_F(Formats, ACoarseMeshIsRefinedToFitAndKeepsItsGroups) {
  const Settings at1 = {{"model.fracture", "at1"}, {"model.length", "0.1"}};
  EXPECT_THAT(expect_patch_test("plate.inp", "Bottom", "Top", at1), HasSubstr("refined to fit: from 4 to 256 cells"));
  EXPECT_THAT(expect_patch_test("solid.geo", "bottom", "top", at1), HasSubstr("refined to fit"));
  for (const auto& leave : Settings{{"mesh.fit", "false"}, {"adapt.mode", "off"}}) {
    Settings overrides = at1;
    overrides.insert(overrides.end(), {leave, {"adapt.accuracy", "0"}});
    EXPECT_THAT(expect_patch_test("plate.inp", "Bottom", "Top", overrides), HasSubstr("4 of 4 base cells are coarser"));
  }
}

TEST_F(Formats, ScaleConvertsUnits) {
  gmsh("plate.geo", R"(Mesh 2; Mesh.ScalingFactor = 1e-3; Save "metres.msh";)");
  expect_patch_test("metres.msh", "bottom", "top", {{"mesh.scale", "1000"}});
}

TEST_F(Formats, DamageIsRefusedWithTheFilesName) {
  for (const char* name : {"plate.inp", "plate.xdmf", "plate.xml", "plate.vtu"}) {
    const std::string text = read_file(path(name));
    for (const std::size_t length : {std::size_t{0}, text.size() / 3, 2 * text.size() / 3})
      expect_refusal(std::string("cut-") + name, text.substr(0, length));
  }
  const auto inflated = [&](const char* name, const char* count) {
    return replace_all(read_file(path(name)), count, replace_all(count, "=\"", "=\"99999999999"));
  };
  expect_refusal("huge.vtu", inflated("plate.vtu", "NumberOfPoints=\""), "NumberOfPoints");
  expect_refusal("huge.xml", inflated("plate.xml", "size=\""), "size");
  expect_refusal("huge.xdmf", inflated("plate.xdmf", "Dimensions=\""));
  std::string nested = "<Xdmf><Domain>";
  for (const char* tag : {"<Grid>", "</Grid>"})
    for (int depth = 0; depth < 200'000; ++depth) nested += tag;
  expect_refusal("deep.xdmf", nested + "</Domain></Xdmf>", "nested");
}

}  // namespace
}  // namespace amrc::test
