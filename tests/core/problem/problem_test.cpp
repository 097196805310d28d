#include "problem/problem.hpp"

#include "readers/load_mesh.hpp"
#include "support/cases.hpp"
#include "support/materials.hpp"
#include "support/meshes.hpp"

namespace amrc::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string mistake_with(const Overrides& overrides) {
  return mistake_in([&] {
    const Case spec = parse(plate(), overrides);
    const Problem<2> problem(spec, load_mesh(spec));
  });
}

TEST(Problem, SelectorsMustMatch) {
  EXPECT_THAT(mistake_with({"boundary.top.on=tip"}),
              HasSubstr("boundary[0].on: the shape has no group \"tip\". Did you mean \"top\"?"));
  EXPECT_THAT(mistake_with({"boundary.top.where=x > 2"}), HasSubstr("boundary[0].where: matches no node"));
  EXPECT_THAT(mistake_with({"boundary.2.at=[3, 0]"}), HasSubstr("the nearest node is at [1, 0]"));
  EXPECT_THAT(mistake_with({"material.where=x < 0.5"}), HasSubstr("cells have no material"));
  EXPECT_THAT(mistake_with({"boundary.3={where = 'x == 1 && y == 1', pressure = 1}"}), HasSubstr("outer boundary"));
  EXPECT_EQ(mistake_with({"boundary.top.on=4"}), "no mistake was reported");
}

TEST(Problem, TheBodyMustBeHeldConsistently) {
  EXPECT_THAT(mistake_with({"boundary.2={at = [1, 0], uy = 0}"}),
              HasSubstr("boundary: the body is free to slide in x"));
  EXPECT_THAT(mistake_with({"boundary=[{at = [1, 0], ux = 0, uy = 0}]"}), HasSubstr("free to rotate"));
  EXPECT_THAT(mistake_with({"boundary.3={on = 'right', uy = 0}"}),
              AllOf(HasSubstr("boundary[3].uy: conflicts with boundary[0].uy"), HasSubstr("(1, 1)")));
  EXPECT_THAT(mistake_with({"boundary.top.uy=t / x"}), HasSubstr("not finite"));
  EXPECT_THAT(mistake_with({"boundary.top.v=2 * t"}), HasSubstr("between 0 and 1"));
  EXPECT_THAT(mistake_with({"boundary.top.uz=0"}), HasSubstr("the mesh is 2D"));
}

TEST(Problem, EachCellOfAGradedMeshGetsItsOwnLevels) {
  MeshData mesh = grid(2, {12, 12});
  for (Vector<3>& point : mesh.points) point[0] = std::pow(point[0], 3);
  const Problem<2> problem(parse(plate()), mesh);
  EXPECT_GE(std::ranges::max(problem.levels) - std::ranges::min(problem.levels), 3);
  for (std::size_t cell = 0; cell < problem.levels.size(); ++cell) {
    const double fine_size = std::ldexp(problem.base.geometry(cell).size(), -problem.levels[cell]);
    EXPECT_LE(fine_size, 0.01 * std::sqrt(2));
    EXPECT_TRUE(problem.levels[cell] == 0 || fine_size >= 0.01 / std::sqrt(2));
  }
  ASSERT_EQ(problem.warnings.size(), 1);
  EXPECT_THAT(problem.warnings[0].text(), HasSubstr("coarser than twice"));
}

TEST(Problem, ARandomStrengthIsAFunctionOfPositionWithItsOwnCoefficients) {
  const Overrides random = {"material.random_strength={spread = 0.1, size = 0.02}"};
  const Problem<2> coarse(parse(plate(), random), grid(2, {20, 20}));
  const Problem<2> fine(parse(plate(), random), grid(2, {33, 31}, 0.2));
  const Problem<2> reseeded(parse(plate(), {random[0], "material.random_strength.seed=2"}), grid(2, {20, 20}));
  std::map<double, int> draws;
  int same = 0;
  for (int i = 0; i < 2500; ++i) {
    const Vector<2> point = 0.02 * Vector<2>{0.5 + i % 50, 0.5 + std::floor(i / 50.0)};
    const double beta2 = cone_of(coarse.material_at(0, point)).beta2;
    ++draws[beta2];
    ASSERT_EQ(cone_of(fine.material_at(7, point + Vector<2>{0.009, -0.009})).beta2, beta2);
    same += cone_of(reseeded.material_at(0, point)).beta2 == beta2 ? 1 : 0;
  }
  EXPECT_NEAR(same, 2500.0 / 3, 80);
  for (const char* strength : {"2070", "2300", "2530"}) {
    const Problem<2> plain(parse(plate(), {std::string("material.tensile_strength=") + strength}), grid(2, {20, 20}));
    const double beta2 = cone_of(plain.materials[0]).beta2;
    EXPECT_NEAR(draws.lower_bound(beta2 - 1e-12)->first, beta2, 1e-12);
    EXPECT_NEAR(draws.lower_bound(beta2 - 1e-12)->second, 2500.0 / 3, 80);
  }
}

TEST(Problem, ASeedThatDoesNotSeverIsDoubted) {
  const auto warnings = [](const std::string& place) {
    return Problem<2>(parse(plate(), {"boundary.3={v = 0, " + place + "}"}), grid(2, {20, 20})).warnings.size();
  };
  EXPECT_EQ(warnings("where = 'x < 0.5 && y == 0.5'"), 1);
  EXPECT_EQ(warnings("where = 'x < 0.5 && abs(y - 0.52) < 0.04'"), 0);
  EXPECT_EQ(warnings("at = [0.5, 0.5]"), 0);
}

}  // namespace
}  // namespace amrc::test
