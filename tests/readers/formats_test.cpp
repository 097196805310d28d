// Each format holds a block of 2 x 1 (x 1). Pulled by its own groups, it must carry a uniform stress.

#include <fmt/format.h>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::HasSubstr;

class Formats : public Service {
 protected:
  void SetUp() override {
    std::filesystem::copy(AMRC_SOURCE_DIR "/tests/readers/samples", path(""));
    setenv("PATH", AMRC_BIN_DIR ":/usr/bin:/bin", 1);  // where the C++ client finds amrc-mesher
  }

  static void run_tool(const std::vector<std::string>& arguments) {
    Process tool({arguments});
    const std::string output = tool.read(60s);
    ASSERT_TRUE(tool.wait(5s).value_or(Exit{.code = 1}).succeeded()) << output;
  }

  /// Has Gmsh run `commands` after a sample geometry.
  void gmsh(const std::string& sample, const std::string& commands) {
    const std::string script = save("script.geo", read_file(path(sample)) + commands + '\n');
    run_tool({std::string(AMRC_BIN_DIR) + "/amrc-mesher", script, path("unused.msh"), "0", "0"});
  }

  Json describe(const std::string& name) {
    const Output output = run_program("amrc-inspect", {"mesh", path(name)});
    EXPECT_EQ(output.exit_code, 0) << output.text;
    return Json::parse(output.text);
  }

  /// Through a daemon, so that all that the file needs must have been uploaded. Returns the warnings.
  std::string expect_patch_test(const std::string& name, const std::string& bottom, const std::string& top,
                                Settings overrides = {}) {
    SCOPED_TRACE(name);
    const bool is_solid = describe(name).at("dimension") == 3;
    const std::string text = fmt::format(
        R"(mesh.file = "{}"
model = {{ fracture = "none"{} }}
material = [{{ young = 100, poisson = 0.25, toughness = 1e9 }}]
time = {{ end = 1, steps = 1 }}
boundary = [{{ name = "bottom", on = "{}", uy = 0 }}, {{ on = "{}", pressure = -3 }}, {{ where = "abs(x) < 1e-9", ux = 0 }}{}]
)",
        name, is_solid ? "" : R"(, plane = "stress")", bottom, top,
        is_solid ? R"(, { where = "abs(z) < 1e-9", uz = 0 })" : "");
    const v1::Job job =
        client().wait(client().submit(save("patch.toml", text), {.overrides = std::move(overrides)}).id());
    EXPECT_EQ(job.state(), v1::JOB_STATE_SUCCEEDED) << job.error();
    const Table rows = history(job.id());
    EXPECT_NEAR(std::stod(rows.at(0).at("reaction_bottom_y")), -6, 1e-6);
    EXPECT_NEAR(std::stod(rows.at(0).at("elastic_energy")), 0.09, 1e-7);
    return fmt::format("{}", fmt::join(job.warnings(), "\n"));
  }

  void expect_refusal(const std::string& name, const std::string& bytes, const std::string& cause = "") {
    const Output output = run_program("amrc", {"mesh", save(name, bytes)});
    EXPECT_EQ(output.exit_code, 2) << output.text;
    EXPECT_THAT(output.text, AllOf(HasSubstr(name), HasSubstr(cause)));
  }
};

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
