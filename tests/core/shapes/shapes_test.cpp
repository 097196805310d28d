#include "shapes/shape.hpp"

#include <fmt/format.h>

#include <numbers>
#include <random>

#include "mesh/base_mesh.hpp"
#include "support/cases.hpp"

namespace amrc::test {
namespace {

BaseMesh<2> mesh_with(const std::string& notches) {
  return BaseMesh<2>(make_shape(parse(plate(), {"mesh.notches=" + notches}).shape, {}));
}

double area(const BaseMesh<2>& mesh) {
  double sum = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) sum += mesh.geometry(cell).volume;
  return sum;
}

double length(const BaseMesh<2>& mesh, const Group& group) {
  double sum = 0;
  for (std::size_t i = 0; i < group.vertices.size(); i += 2)
    sum += norm(mesh.points[group.vertices[i]] - mesh.points[group.vertices[i + 1]]);
  return sum;
}

TEST(Rectangle, RandomNotchesHaveTheirAreaAndWellSizedCells) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> share(0, 1);
  for (int trial = 0; trial < 20; ++trial) {
    const double mouth = trial % 3 * 0.015;
    const Vector<2> tip = {0.2 + 0.2 * share(random), 0.3 + 0.4 * share(random)};
    const Vector<2> end = {0.6 + 0.3 * share(random), 0.5 + 0.3 * share(random)};
    const BaseMesh<2> mesh = mesh_with(
        fmt::format("[{{from = [0, 0.5], to = [{0}], mouth = {2}}}, {{from = [0.7, 0.2], to = [{1}], mouth = {2}}}]",
                    fmt::join(tip, ", "), fmt::join(end, ", "), mouth));
    EXPECT_NEAR(area(mesh), 1 - mouth * (tip[0] + norm(end - Vector<2>{0.7, 0.2})) / 2, 1e-12);
    EXPECT_NEAR(length(mesh, mesh.groups.at(0)), 1 - mouth, 1e-12);
    EXPECT_NEAR(length(mesh, mesh.groups.at(3)), 1, 1e-12);
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      ASSERT_NEAR(mesh.geometry(cell).size() / 0.04, 1, 0.55);
  }
}

TEST(Rectangle, ASlitHasTwoFacesOfCoincidentNodes) {
  const BaseMesh<2> mesh = mesh_with("[{from = [0.5, 0.5], to = [0, 0.5]}]");
  EXPECT_NEAR(length(mesh, mesh.groups.at(4)), 2 * 0.5, 1e-12);
  EXPECT_EQ(std::ranges::count(mesh.points, Vector<2>{0, 0.5}), 2);
  EXPECT_EQ(std::ranges::count(mesh.points, Vector<2>{0.5, 0.5}), 1);
  const BaseMesh<2> tiny = mesh_with("[{from = [0.49, 0.5], to = [0.51, 0.5]}]");
  EXPECT_NEAR(length(tiny, tiny.groups.at(4)), 2 * 0.02, 1e-12);
}

TEST(Rectangle, ImpossibleNotchesAreRefused) {
  using testing::HasSubstr;
  EXPECT_THAT(mistake_in([] { mesh_with("[{from = [0, 0.5], to = [2, 0.5]}]"); }),
              HasSubstr("notches[0].to: lies outside"));
  EXPECT_THAT(mistake_in([] { mesh_with("[{from = [0, 0.5], to = [1, 0.5]}]"); }), HasSubstr("has no tip"));
  EXPECT_THAT(mistake_in([] { mesh_with("[{from = [0, 0.1], to = [0.5, 0.1], mouth = 0.3}]"); }), HasSubstr("mouth"));
}

/// The volume, and each group's area.
std::map<std::string, double> measure_solid(const std::string& shape) {
  const BaseMesh<3> mesh(make_shape(parse(plate(), {"mesh={" + shape + "}"}).shape, {}));
  std::map<std::string, double> measures;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) measures["volume"] += mesh.geometry(cell).volume;
  std::size_t grouped = 0;
  for (const Group& group : mesh.groups)
    for (std::size_t i = 0; i < group.vertices.size(); i += 3, ++grouped) {
      const auto x = at_nodes(mesh.points, std::array{group.vertices[i], group.vertices[i + 1], group.vertices[i + 2]});
      measures[group.name] += norm(cross(x[1] - x[0], x[2] - x[0])) / 2;
    }
  EXPECT_EQ(grouped, mesh.boundary.size());
  return measures;
}

TEST(Box, HasItsVolumeAndSidesAtAnySize) {
  for (const std::string size : {"0.2", "'0.05 + x / 2'"}) {
    auto box = measure_solid(
        "shape = 'box', from = [0, 0, -1], to = [1, 2, -0.4], notches = [{from = [0, 1], to = [0.5, 1]}], size = " +
        size);
    EXPECT_NEAR(box["volume"], 1.2, 1e-10);
    EXPECT_NEAR(box["top"], 0.6, 1e-10);
    EXPECT_NEAR(box["front"], 2, 1e-10);
    EXPECT_NEAR(box["notches"], 2 * 0.3, 1e-10);
  }
}

TEST(Cylinder, HasItsVolumeAndSidesAtAnyAngle) {
  for (const double degrees : {50, 90, 180, 270, 360})
    for (const char* size : {"0.15", "'z > 0.5 ? 0.3 : 0.15'"}) {
      auto rod = measure_solid(
          fmt::format("shape = 'cylinder', from = [1, 0, 0], to = [1, 0.6, 0.8], radius = 1, angle = {}, size = {}",
                      degrees, size));
      const double angle = degrees / 180 * std::numbers::pi;
      EXPECT_NEAR(rod["volume"] / (angle / 2), 1, 0.02);
      EXPECT_NEAR(rod["top"] / (angle / 2), 1, 0.02);
      EXPECT_NEAR(rod["outside"] / angle, 1, 0.01);
      EXPECT_NEAR(rod["first_cut"], degrees < 360 ? 1 : 0, 1e-10);
      EXPECT_NEAR(rod["second_cut"], degrees < 360 ? 1 : 0, 1e-10);
    }
}

/// The area, each group's length, and the least angle in degrees.
std::map<std::string, double> measure_plate(const std::string& shape) {
  const BaseMesh<2> mesh(make_shape(parse(plate(), {"mesh={" + shape + "}"}).shape, {}));
  std::map<std::string, double> measures = {{"area", area(mesh)}, {"angle", 60}};
  for (const Group& group : mesh.groups) measures[group.name] = length(mesh, group);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (std::size_t a = 0; a < 3; ++a) {
      const Vector<2> one = mesh.geometry(cell).gradients[a];
      const Vector<2> other = mesh.geometry(cell).gradients[(a + 1) % 3];
      measures["angle"] =
          std::min(measures["angle"], std::acos(-dot(one, other) / norm(one) / norm(other)) * 180 / std::numbers::pi);
    }
  return measures;
}

TEST(Holes, AreRoundGroupsWithGradedCellsAroundThem) {
  using std::numbers::pi;
  for (const std::string size : {"0.3", "2", "'0.5 + x / 8'"}) {
    auto plate = measure_plate(
        "shape = 'rectangle', from = [0, 0], to = [30, 20], holes = [{name = 'pin', centre = [8, 10], radius = 4}, "
        "{centre = [15, 10], radius = 0.5}, {centre = [22, 20], radius = 3}], size = " +
        size);
    EXPECT_NEAR(600 - plate["area"], pi * (16 + 0.25 + 4.5), 0.2);
    EXPECT_NEAR(plate["pin"] / (8 * pi), 1, 1e-3);
    EXPECT_NEAR(plate["hole_2"] / pi, 1, 1e-3);
    EXPECT_NEAR(plate["hole_3"] / (3 * pi), 1, 1e-3);
    EXPECT_NEAR(plate["top"], 24, 1e-9);
    EXPECT_GT(plate["angle"], 10) << size;
  }
}

TEST(Holes, MayStartOrEndANotch) {
  const std::string holed =
      "shape = 'rectangle', from = [0, 0], to = [30, 20], size = 1, "
      "holes = [{centre = [10, 10], radius = 2}], notches = ";
  EXPECT_NEAR(measure_plate(holed + "[{from = [10, 10], to = [16, 18]}]")["notches"], 2 * 8, 1e-9);
  EXPECT_NEAR(measure_plate(holed + "[{from = [11.414, 11.414], to = [15, 15]}]")["notches"], 2 * (std::sqrt(50) - 2),
              1e-9);
  for (const char* ends : {"from = [0, 10], to = [10, 10]", "from = [10, 10], to = [0, 10]"})
    EXPECT_NEAR(measure_plate(fmt::format("{}[{{{}, mouth = 1, taper = 0}}]", holed, ends))["notches"],
                2 * (10 - std::sqrt(3.75)), 1e-9);
}

TEST(Disc, TakesASlotFromItsRimAtAnyAngle) {
  using std::numbers::pi;
  for (const double angle : {0.0, 0.26, 0.8, 1.3, pi / 2, 4.0}) {
    auto disc =
        measure_plate(fmt::format("shape = 'disc', radius = 60, size = 3, notches = [{{from = [{:.2f}, {:.2f}], to = "
                                  "[0, 0], mouth = 3, taper = 2}}]",
                                  60 * std::cos(angle), 60 * std::sin(angle)));
    EXPECT_NEAR(disc["area"] / (3600 * pi - 3 * 59), 1, 1e-3);
    EXPECT_NEAR(disc["notches"], 2 * (std::sqrt(3600 - 2.25) - 2 + 2.5), 1e-9);
    EXPECT_NEAR(disc["outside"], 120 * pi - 3, 0.1);
  }
}

TEST(Polygon, HasItsAreaAndSidesEitherWayRound) {
  auto panel =
      measure_plate("shape = 'polygon', size = 0.3, points = [[0, 0], [2, 0], [2, 2], [4, 2], [4, 4], [0, 4]]");
  EXPECT_NEAR(panel["area"], 12, 1e-10);
  EXPECT_NEAR(panel["side_5"], 4, 1e-10);
  auto wedge = measure_plate(
      "shape = 'polygon', size = 0.17, points = [[0, 0], [0, 3], [4, 0], [0, 0]], "
      "notches = [{from = [2, 1.5], to = [1.4, 0.7], mouth = 0.1}]");
  EXPECT_NEAR(wedge["area"], 6 - 0.05, 1e-10);
  EXPECT_NEAR(wedge["side_2"], 5 - 0.1, 1e-10);
  auto prism = measure_solid(
      "shape = 'polygon', size = 0.5, depth = 2, points = [[0, 0], [4, 0], [0, 3]], "
      "holes = [{centre = [1, 1], radius = 0.5}]");
  EXPECT_NEAR(prism["volume"], 2 * (6 - std::numbers::pi / 4), 0.01);
  EXPECT_NEAR(prism["hole_1"], 2 * std::numbers::pi, 0.01);
  EXPECT_NEAR(prism["side_2"], 10, 1e-10);
}

TEST(Polygon, ImpossibleFiguresAreRefused) {
  using testing::HasSubstr;
  const auto mistake = [](const std::string& shape) { return mistake_in([&] { measure_plate(shape); }); };
  EXPECT_THAT(mistake("shape = 'polygon', points = [[0, 0], [1, 1], [1, 0], [0, 1]]"),
              HasSubstr("sides 1 and 3 cross"));
  EXPECT_THAT(mistake("shape = 'polygon', points = [[0, 0], [1, 1], [2, 2]]"), HasSubstr("cross or touch"));
  const std::string disc = "shape = 'disc', radius = 1, holes = ";
  EXPECT_THAT(mistake(disc + "[{centre = [3, 0], radius = 1}]"), HasSubstr("holes[0].centre: the hole lies outside"));
  EXPECT_THAT(mistake(disc + "[{centre = [0.5, 0], radius = 0.5}]"), HasSubstr("just touches"));
  EXPECT_THAT(mistake(disc + "[{centre = [0, 0], radius = 2}]"), HasSubstr("leave nothing"));
  EXPECT_THAT(mistake(disc + "[{name = 'Outside', centre = [0, 0], radius = 0.5}]"), HasSubstr("another group's name"));
}

TEST(Rectangle, FollowsASizeThatVaries) {
  const BaseMesh<2> mesh(make_shape(parse(plate(), {"mesh.size=0.01 + 0.3 * abs(y - 0.5)"}).shape, {}));
  EXPECT_NEAR(area(mesh), 1 - 0.001, 1e-12);
  EXPECT_LT(mesh.cells.size(), 4000);  // a sixth of those at the finest size
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    ASSERT_LE(mesh.geometry(cell).size(),
              std::sqrt(2) * (0.01 + 0.3 * std::abs(centroid(mesh.corners(cell))[1] - 0.5)));
}

}  // namespace
}  // namespace amrc::test
