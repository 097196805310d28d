// Files that are easy to misread. Each must give the right force, or say what was lost or guessed.

#include "readers/formats_fixture.hpp"

namespace amrc::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Traps : public Formats {
 protected:
  /// With E = 1000 and nu = 0.
  std::string bar_case(const std::string& name, bool is_solid = false) {
    return save("bar.toml", fmt::format(R"(mesh.file = "{}"
model = {{ fracture = "none"{} }}
material = [{{ young = 1000, poisson = 0 }}]
time = {{ end = 1, steps = 1 }}
boundary = [{{ name = "held", where = "x < 1e-6", ux = 0, uy = 0{} }}, {{ name = "moved", where = "x > 2 - 1e-6", ux = 0.002 }}]
)",
                                        name, is_solid ? "" : R"(, plane = "stress")", is_solid ? ", uz = 0" : ""));
  }

  double reaction(const std::string& file, Settings overrides = {}, const char* column = "reaction_moved_x") {
    const v1::Job job = client().wait(client().submit(file, {.overrides = std::move(overrides)}).id());
    warnings = fmt::format("{}", fmt::join(job.warnings(), "\n"));
    return std::stod(history(job.id()).at(0).at(column));
  }

  std::string exodus(const std::string& name) {
    run_tool({"ncgen", "-o", path("mesh.e"), path("traps/" + name + ".cdl")});
    return "mesh.e";
  }

  std::string changed(const std::string& name, const std::string& from, const std::string& to) {
    const std::string text = read_file(path(name));
    EXPECT_THAT(text, HasSubstr(from));
    return save("changed" + std::filesystem::path(name).extension().string(), replace_all(text, from, to));
  }

  std::string notes_on(const std::string& name) { return describe(name).at("warnings").dump(); }

  /// The corners of the box around a group of a plane mesh.
  static std::vector<double> box_of(const Json& mesh, const std::string& name) {
    const Json group = group_of(mesh, name);
    std::vector<double> box = {group["from"][0], group["from"][1], group["to"][0], group["to"][1]};
    for (double& coordinate : box) coordinate = std::round(1e6 * coordinate) / 1e6;
    return box;
  }

  std::string warnings;  ///< of the last job
};

TEST_F(Traps, SolidsThatTouchAreJoinedAndKeepTheirGroups) {
  static_cast<void>(
      save("two.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 1, 1, 1};\nBox(2) = {1, 0, 0, 1, 1, 1};\n"));
  gmsh("two.geo", R"(Save "two.step";)");
  EXPECT_NEAR(reaction(bar_case("two.step", true), {{"mesh.size", "0.5"}}), 1, 1e-6);
  EXPECT_THAT(warnings, AllOf(HasSubstr("2 separate solids were joined"), Not(HasSubstr("separate parts"))));
  EXPECT_NEAR(
      reaction(bar_case("two.step", true),
               {{"mesh.size", "0.5"}, {"mesh.join", "false"}, {"boundary.moved.uy", "0"}, {"boundary.moved.uz", "0"}}),
      0, 1e-6);
  EXPECT_THAT(warnings, HasSubstr("2 separate parts"));

  const Json joined = describe("two.step");
  EXPECT_EQ(joined.at("groups").size(), 14);
  for (const Json& group : joined.at("groups")) EXPECT_NEAR(group.at("measure"), 1, 1e-9) << group;
  EXPECT_NEAR(group_of(joined, "8").at("from")[0], 2, 1e-9);

  static_cast<void>(save(
      "layer.geo", R"(SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1}; Rectangle(2) = {0, 0.4, 0, 2, 0.2};
Physical Surface("plate") = {1}; Physical Surface("layer") = {2}; Physical Curve("end") = {2};
)"));
  EXPECT_NEAR(reaction(bar_case("layer.geo"), {{"boundary.moved.on", "end"},
                                               {"material.1", R"({region = "layer", young = 6000, poisson = 0})"}}),
              2, 1e-6);
  EXPECT_THAT(warnings, HasSubstr("overlap counts once"));
}

TEST_F(Traps, PartsThatOnlyShareANodeAreMentioned) {
  static_cast<void>(
      save("hinge.inp", "*Node\n1,0,0\n2,1,0\n3,0,1\n4,2,0\n5,2,1\n*Element,type=CPS3\n1,1,2,3\n2,2,4,5\n"));
  EXPECT_THAT(notes_on("hinge.inp"), HasSubstr("2 separate parts"));
}

TEST_F(Traps, ACrackThatAScriptCutsOutlastsMeshSize) {
  const Settings pulled = {
      {"boundary", R"([{name = "top", on = "top", uy = 0.001}, {on = "bottom", uy = 0}, {at = [0, 0], ux = 0}])"},
      {"material.poisson", "0.25"},
      {"mesh.size", "0.03"}};
  EXPECT_NEAR(reaction(bar_case("traps/crack.geo"), pulled, "reaction_top_y"), 0.703, 0.015);
  const Json coarse = describe("traps/crack.geo");
  const Output fine = run_program("amrc-inspect", {"mesh", path("bar.toml"), "", "mesh.size=0.03"});
  EXPECT_GT(Json::parse(fine.text).at("cells"), 1.5 * coarse.at("cells").get<double>());
}

TEST_F(Traps, AGeometrySaysWhatBecameOfItsSizeAndUnit) {
  const auto notes = [&](const std::string& name, const char* setting) {
    return run_program("amrc", {"mesh", bar_case(name), "--set", "mesh.size=0.25", "--set", setting}).text;
  };
  EXPECT_THAT(notes("plate.geo", "mesh.scale=25.4"), HasSubstr("After mesh.scale it is 6.35"));
  static_cast<void>(save("factor.geo", read_file(path("plate.geo")) + "Mesh.MeshSizeFactor = 2;\n"));
  EXPECT_THAT(notes("factor.geo", "mesh.scale=1"), HasSubstr("so cells reach 0.5"));

  static_cast<void>(save("box.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 2, 1, 1};\n"));
  gmsh("box.geo", R"(Save "box.step";)");
  EXPECT_EQ(notes_on("box.step"), "[]");
  const Json metres = describe(changed("box.step", "SI_UNIT(.MILLI.,.METRE.)", "SI_UNIT($,.METRE.)"));
  EXPECT_NEAR(metres.at("to")[0], 2000, 1e-3);
  EXPECT_THAT(metres.at("warnings").dump(), HasSubstr("its unit is the metre"));
}

TEST_F(Traps, AnExodusNumberMeansTheSideSetOrIsAmbiguous) {
  const auto placed = [](const char* held, const char* moved) {
    return Settings{
        {"boundary",
         fmt::format(R"([{{on = "{}", ux = 0, uy = 0}}, {{name = "moved", on = "{}", ux = 0.002}}])", held, moved)}};
  };
  EXPECT_NEAR(reaction(bar_case(exodus("number")), placed("1", "2")), 1, 1e-6);
  const std::string shared = bar_case(exodus("node_set"));
  EXPECT_THAT(error_of(ClientError::Kind::bad_input, [&] { return reaction(shared, placed("1", "1")); }),
              AllOf(HasSubstr("ambiguous"), HasSubstr(R"("edges:1", "nodes:1")")));
  EXPECT_NEAR(reaction(shared, placed("nodes:1", "edges:1")), 1, 1e-6);
}

TEST_F(Traps, TheTypeOfAnExodusElementNumbersItsSides) {
  const Json plate = describe(exodus("quad3d"));
  EXPECT_THAT(box_of(plate, "top"), ElementsAre(0, 2, 4, 2));
  EXPECT_THAT(box_of(plate, "left"), ElementsAre(0, 0, 0, 2));
  const Json shell = describe(exodus("shell_face"));
  EXPECT_THAT(box_of(shell, "bottom"), ElementsAre(0, 0, 4, 0));
  EXPECT_THAT(box_of(shell, "right"), ElementsAre(4, 0, 4, 2));
  EXPECT_EQ(group_of(shell, "face").at("dimension"), 2);
}

TEST_F(Traps, AbaqusAbbreviatesGeneratesAndTransforms) {
  for (const char* name : {"gen", "set_before_nodes", "system", "generated"}) {
    const Json mesh = describe(fmt::format("traps/{}.inp", name));
    EXPECT_EQ(mesh.at("cells"), 16) << name;
    EXPECT_EQ(group_of(mesh, "TOP").at("size"), 5) << name;
    EXPECT_THAT(box_of(mesh, "TOP"), ElementsAre(0, 2, 4, 2)) << name;
  }
  const Json generated = describe("traps/generated.inp");
  EXPECT_THAT(box_of(generated, "MIDDLE"), ElementsAre(0, 0.666667, 4, 0.666667));
  EXPECT_THAT(box_of(generated, "FIRST"), ElementsAre(0, 0, 1, 0.666667));
  EXPECT_EQ(describe("traps/cube.inp").at("cells"), 6);

  static_cast<void>(save(
      "arc.inp",
      "*Node, system=C\n1,1,0\n4,1,90\n*Node\n9,0,0\n*Ngen, line=C\n1,4,1,9\n*Element,type=CPS3,elset=E\n1,9,1,2\n"));
  EXPECT_THAT(box_of(describe("arc.inp"), "E"), ElementsAre(0, 0, 1, 0.5));
  expect_refusal("slip.inp", replace_all(read_file(path("traps/gen.inp")), "TOP, GEN", "TOP, GNERATE"),
                 "Did you mean \"generate\"?");
  expect_refusal("short.inp", "*Node\n1,0,0\n2,1,0\n3,0,1\n*Element,type=CPS4\n1,1,2,3\n", "cannot have 3 nodes");
}

TEST_F(Traps, WhatADeckLosesIsNamed) {
  EXPECT_THAT(notes_on("traps/thickness.inp"), HasSubstr("thicknesses from 1 to 10 are not used"));
  EXPECT_THAT(notes_on(changed("traps/thickness.inp", "10.", "1.")), Not(HasSubstr("thickness")));
  EXPECT_THAT(notes_on("traps/cohesive.inp"),
              AllOf(HasSubstr("cohesive elements of type coh2d4"), HasSubstr("2 separate parts")));
  EXPECT_THAT(notes_on(changed("traps/thickness.inp", "10.",
                               "1.\n*Tie, name=T\n*Element, type=T2D2\n9, 1, 6\n*Nset, nset=Gone\n77")),
              AllOf(HasSubstr("and not ties"), HasSubstr("type t2d2 were left out"), HasSubstr("passed over in Gone")));
}

TEST_F(Traps, APlateMayLieInAnyPlane) {
  gmsh(
      "plate.geo",
      R"(Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{1}; } Rotate {{0, 0, 1}, {0, 0, 0}, 0.5} { Surface{1}; } Mesh 2; Save "upright.msh";)");
  EXPECT_THAT(expect_patch_test("upright.msh", "bottom", "top"), HasSubstr("The case must call these x and y"));
}

TEST_F(Traps, DolfinMarkersMayLieInside) {
  const Json mesh = describe("traps/inner.xml");
  EXPECT_THAT(box_of(mesh, "7"), ElementsAre(0, 1, 2, 1));
  EXPECT_THAT(mesh.at("warnings").dump(), HasSubstr("do not say how facets are numbered"));
}

TEST_F(Traps, XdmfIncludesUnderAnyPrefix) {
  EXPECT_THAT(box_of(describe(changed("plate.xdmf", "xi:include", "ns0:include")), "2"), ElementsAre(0, 1, 2, 1));
  EXPECT_THAT(box_of(describe(changed("plate.xdmf", "xpointer(/Xdmf/Domain/Grid/Geometry)", "element(/1/1/1/2)")), "2"),
              ElementsAre(0, 1, 2, 1));
}

TEST_F(Traps, TwoArraysOfLabelsMustBeToldApart) {
  const std::string both =
      changed("plate.vtu", "</CellData>",
              R"(<DataArray type="Int32" Name="rank" format="ascii">0 0 0 2 2 1 1</DataArray></CellData>)");
  EXPECT_THAT(error_of(ClientError::Kind::bad_input, [&] { return expect_patch_test(both, "1", "2"); }),
              HasSubstr(R"("part:1", "rank:1")"));
  expect_patch_test(both, "part:1", "rank:1");
}

}  // namespace
}  // namespace amrc::test
