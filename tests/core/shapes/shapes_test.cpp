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
