// Materials that vary in space: by expressions, by arrays and pictures, and at random.

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <png.h>

#include "input/text.hpp"
#include "problem/problem.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

std::string bar() {
  return R"(mesh = { shape = "rectangle", from = [0, 0], to = [1, 4], size = 0.1 }
model = { plane = "stress", fracture = "none" }
material = [{ young = 100, poisson = 0 }]
boundary = [{ on = "left", ux = 0 }, { on = "bottom", uy = 0 }, { name = "top", on = "top", uy = "0.01 * t" }]
time = { end = 1, steps = 1 })";
}

double force_of(const Overrides& overrides) { return measure(simulate(bar(), overrides).last(), "reaction_top_y"); }

/// Stands in for a case whose files lie in a folder.
Case parse_in(const ScratchFolder& folder, const Overrides& overrides) {
  write_file(folder.path() / "case.toml", bar());
  std::vector<Setting> settings;
  std::ranges::transform(overrides, std::back_inserter(settings), parse_setting);
  return parse_case(read_case_source(folder.path() / "case.toml", settings));
}

double young_at(const Case& spec, const Vector<2>& point) {
  const Problem<2> problem(spec, load_mesh(spec));
  return problem.material_at(0, point).elasticity.young;
}

TEST(MaterialFields, AGradedBarHasTheStiffnessOfItsSlices) {
  EXPECT_NEAR(force_of({"material.young=100 * (1 + y)"}), 1 / std::log(5.0), 1e-3);  // in series
  EXPECT_NEAR(force_of({"material.young=100 * (1 + 3 * x^2)"}), 0.5, 1e-3);          // side by side
  EXPECT_NEAR(force_of({"material.0={shear_modulus = '50 * (1 + y)', lame = 0}"}), 1 / std::log(5.0), 1e-3);
}

TEST(MaterialFields, ABarBreaksAtItsWeakestSliceAndTakesTheToughnessThere) {
  const Solution run =
      simulate(bar(), {"model={plane = 'stress', length = 0.06, calibration = 'exact'}", "time.steps=50",
                       "material.0={young = 3e3, poisson = 0, toughness = '0.002 * (1 + y)', tensile_strength = '5 + "
                       "(y - 3)^2', compressive_strength = 60}"});
  EXPECT_TRUE(run.converged());
  EXPECT_NEAR(measure(run.peak("reaction_top_y"), "reaction_top_y"), 5, 0.16);
  EXPECT_LT(run.failure_time("reaction_top_y"), 0.8);
  const Frame& last = run.frames.back();
  for (std::size_t node = 0; node < last.phase_field().size(); ++node)
    ASSERT_TRUE(last.phase_field()[node] > 0.05 || std::abs(last.points[3 * node + 1] - 3) < 0.35);
  EXPECT_NEAR(run.last().fracture_energy / measure(run.last(), "crack_length"), 0.008 * 1.15, 0.0015);
}

TEST(MaterialFields, AValueOutOfRangeIsRefusedWithItsPlace) {
  const auto mistake = [](const Overrides& overrides) { return mistake_in([&] { simulate(plate(), overrides); }); };
  EXPECT_THAT(mistake({"material.young=1e5 * (0.9 - x)"}),
              testing::ContainsRegex(R"(material.0..young: -.* is out of range at \(0.9)"));
  EXPECT_THAT(mistake({"material.tensile_strength=2e4 * x"}), HasSubstr("forms no strength surface"));
  EXPECT_THAT(mistake({"material.young=1e5 * t"}), HasSubstr("\"t\" is not known here"));
  EXPECT_THAT(mistake({"field=[{name = 'a', array = 'E'}]", "material.young=a"}),
              HasSubstr("has no array of cells \"E\""));
  EXPECT_THAT(mistake({"field=[{name = 'a', array = 'E'}]", "mesh.size=a"}), HasSubstr("before there is a mesh"));
}

TEST(MaterialFields, APictureStandsUprightAndKeepsItsGreyLevels) {
  const ScratchFolder folder;
  const auto save = [&](const char* name, unsigned format, const void* samples) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = image.height = 2;
    image.format = format;
    ASSERT_NE(png_image_write_to_file(&image, (folder.path() / name).c_str(), 0, samples, 0, nullptr), 0);
  };
  save("shallow.png", PNG_FORMAT_GRAY, std::array<std::uint8_t, 4>{0, 51, 102, 255}.data());
  save("deep.png", PNG_FORMAT_LINEAR_Y, std::array<std::uint16_t, 4>{0, 13107, 26214, 65535}.data());
  save("colour.png", PNG_FORMAT_RGB,
       std::array<std::uint8_t, 12>{0, 0, 0, 51, 51, 51, 102, 102, 102, 255, 255, 255}.data());
  for (const char* name : {"shallow.png", "deep.png", "colour.png"}) {
    const Case spec =
        parse_in(folder, {fmt::format("field=[{{name = 'grey', file = '{}'}}]", name), "material.young=1 + grey"});
    EXPECT_NEAR(young_at(spec, {0.2, 3}), 1, 1e-3) << name;
    EXPECT_NEAR(young_at(spec, {0.7, 3}), 1.2, 1e-3) << name;
    EXPECT_NEAR(young_at(spec, {0.2, 1}), 1.4, 1e-3) << name;
  }
  const auto mistake = [&](const std::string& field) {
    return mistake_in([&] {
      young_at(parse_in(folder, {"field=[{name = 'grey', " + field + "}]", "material.young=1 + grey"}), {});
    });
  };
  EXPECT_THAT(mistake("file = 'deep.png', from = [0, 0], to = [1, 3]"), HasSubstr("the picture does not reach"));
  EXPECT_THAT(mistake("file = 'case.toml'"), HasSubstr("is not a PNG picture"));
  write_file(folder.path() / "cut.png", read_file(folder.path() / "deep.png").substr(0, 110));
  EXPECT_THAT(mistake("file = 'cut.png'"), HasSubstr("cut.png"));
}

TEST(MaterialFields, ArraysOfCellsOutlastSplittingScalingAndRefinement) {
  const ScratchFolder folder;
  write_file(folder.path() / "two.vtk", R"(# vtk DataFile Version 3.0
two squares
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 6 double
0 0 0 1 0 0 1 1 0 0 1 0 1 2 0 0 2 0
CELLS 2 10
4 0 1 2 3
4 3 2 4 5
CELL_TYPES 2
9 9
CELL_DATA 2
VECTORS moduli double
0 1.5 0 0 2.5 0
)");
  write_file(folder.path() / "two.msh", R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 1 2 0
6 0 2 0
$EndNodes
$Elements
2
7 3 0 1 2 3 4
9 3 0 4 3 5 6
$EndElements
$ElementData
1
"moduli"
1
0.0
3
0
3
2
9 0 2.5 0
7 0 1.5 0
$EndElementData
)");
  write_file(folder.path() / "two.xdmf", R"(<Xdmf Version="3.0"><Domain><Grid>
<Geometry GeometryType="XY"><DataItem Dimensions="6 2">0 0 1 0 1 1 0 1 1 2 0 2</DataItem></Geometry>
<Topology TopologyType="Quadrilateral"><DataItem Dimensions="2 4">0 1 2 3 3 2 4 5</DataItem></Topology>
<Attribute Name="moduli" Center="Cell"><DataItem Dimensions="2 3">0 1.5 0 0 2.5 0</DataItem></Attribute>
</Grid></Domain></Xdmf>)");
  for (const char* name : {"two.vtk", "two.msh", "two.xdmf"}) {
    Overrides overrides = {fmt::format("mesh={{file = '{}', scale = 2}}", name),
                           "model={plane = 'stress', fracture = 'at1', length = 0.2}",
                           "boundary=[{where = 'y == 0', ux = 0, uy = 0}]",
                           "material.toughness=1",
                           "material.young=E",
                           "field=[{name = 'E', array = 'moduli'}]"};
    EXPECT_THAT(mistake_in([&] { load_mesh(parse_in(folder, overrides)); }), HasSubstr("Choose one from 1 to 3"));
    overrides.emplace_back("field.E.component=2");
    EXPECT_EQ(young_at(parse_in(folder, overrides), {1, 1.9}), 1.5) << name;
    EXPECT_EQ(young_at(parse_in(folder, overrides), {1, 2.1}), 2.5) << name;
  }
}

TEST(MaterialFields, RandomStrengthsFollowTheirDistributions) {
  const auto share_below = [](const std::string& keys, double factor) {
    const Problem<2> problem(parse(plate(), {"material.random_strength={size = 0.01, " + keys + "}"}), grid(2, {4, 4}));
    double share = 0;
    for (int i = 0; i < 10'000; ++i) {
      const Material& material = problem.material_at(0, 0.01 * Vector<2>{0.5 + i % 100, 0.5 + std::floor(i / 100.0)});
      EXPECT_NEAR(material.onset({-1, 0, 0}).given / material.onset({1, 0, 0}).given, 5, 1e-9);
      share += material.onset({1, 0, 0}).given < 2300 * factor ? 1e-4 : 0;
    }
    return share;
  };
  for (const double factor : {0.8, 1.0, 1.1}) {
    EXPECT_NEAR(share_below("distribution = 'normal', spread = 0.1", factor),
                std::erfc((1 - factor) / (0.1 * std::sqrt(2))) / 2, 0.012);
    EXPECT_NEAR(share_below("distribution = 'weibull', modulus = 5", factor),
                1 - std::exp(-std::pow(0.91817 * factor, 5)), 0.012);
  }
}

}  // namespace
}  // namespace amrc::test
