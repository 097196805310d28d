#include <numbers>

#include "support/meshes.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

std::string pulled(const std::string& load) {
  return block(rollers() + "[[boundary]]\nname = 'top'\non = 'top'\n" + load);
}

TEST(Elasticity, UniformTensionIsExactInPlaneStressAndPlaneStrain) {
  for (const bool strain : {false, true}) {
    const Solution run = simulate(pulled("uy = '0.01 * t'"), {strain ? "model.plane=strain" : "model.plane=stress"});
    const double stress = strain ? 1 / (1 - 0.25 * 0.25) : 1;
    EXPECT_NEAR(measure(run.last(), "reaction_top_y"), 2 * stress, 1e-7);
    EXPECT_NEAR(measure(run.last(), "reaction_bottom_y"), -2 * stress, 1e-7);
    EXPECT_NEAR(measure(run.last(), "reaction_left_x"), 0, 1e-7);
    EXPECT_NEAR(run.last().elastic_energy, 0.01 * stress, 1e-9);
    EXPECT_THAT(
        std::span(run.frames.back().stress).first(6),
        testing::Pointwise(testing::FloatNear(1e-6), std::array<double, 6>{0, stress, strain ? 0.25 * stress : 0}));
  }
}

TEST(Elasticity, TractionAndPressureLoadAlikeAndTheirWorkIsStored) {
  for (const char* load : {"traction = [0, '3 * t^2']", "pressure = '-3 * t^2'"}) {
    const Solution run = simulate(pulled(load));
    EXPECT_NEAR(measure(run.last(), "reaction_top_y"), 6, 1e-9);
    EXPECT_NEAR(measure(run.last(), "reaction_bottom_y"), -6, 1e-9);
    EXPECT_NEAR(run.last().elastic_energy, 2 * 3 * 3 / 200.0, 1e-8);
    EXPECT_NEAR(run.last().external_work, run.last().elastic_energy, 1e-12);
  }
}

TEST(Elasticity, SupportsBalanceAPointForceAndAPartialLoad) {
  const Solution run = simulate(block(rollers() + R"([[boundary]]
at = [2, 1]
force = ["5 * t", 0]
[[boundary]]
on = "top"
where = "x <= 1"
pressure = "x^2")"),
                                {"adapt={mode = 'uniform', h_min = 0.03}"});
  EXPECT_NEAR(measure(run.last(), "reaction_left_x"), -5, 1e-9);
  EXPECT_NEAR(measure(run.last(), "reaction_bottom_y"), 1.0 / 3, 1e-9);
}

TEST(Elasticity, TwoLayersActAsSpringsInSeriesIn2DAnd3D) {
  const Overrides layers = {"material=[{young = 100, poisson = 0}, {where = 'y > 0.5', young = 300, poisson = 0}]"};
  const double force = 0.01 / (0.5 / 100 + 0.5 / 300);
  EXPECT_NEAR(measure(simulate(pulled("uy = 0.01"), layers, grid(2, {5, 4})).last(), "reaction_top_y"), force, 1e-7);
  const Overrides solid = {layers[0], "model={fracture = 'none'}", "boundary.3={on = 'back', uz = 0}"};
  EXPECT_NEAR(measure(simulate(pulled("uy = 0.01"), solid, grid(3, {3, 4, 3})).last(), "reaction_top_y"), force, 1e-7);
}

// A quarter of a tube with radii 1 and 2 under inner pressure 1: Lame's u(1) = (5 / 3 + nu) / E.
TEST(Elasticity, APressurisedTubeConvergesAtSecondOrderInEnergy) {
  const auto error = [](int divisions) {
    MeshData mesh = grid(2, {divisions, 2 * divisions});
    for (Vector<3>& point : mesh.points) {
      const double angle = point[1] * std::numbers::pi / 2;
      point = (1 + point[0]) * Vector<3>{std::cos(angle), std::sin(angle), 0};
    }
    const Solution run = simulate(
        block(""), {"boundary=[{on = 'bottom', uy = 0}, {on = 'top', ux = 0}, {on = 'left', pressure = 1}]"}, mesh);
    return std::abs(run.last().elastic_energy - std::numbers::pi / 4 * (5.0 / 3 + 0.25) / 100);
  };
  EXPECT_NEAR(std::log2(error(16) / error(32)), 2, 0.05);
}

// Rice's strip: clamped edges a height H apart, opened by d, release W H = E d^2 / (2 (1 - nu^2) H).
TEST(JIntegral, MatchesTheClampedStripInEitherDirection) {
  const Overrides along_x = {
      "mesh={shape = 'rectangle', from = [0, 0], to = [12, 1], size = 0.05, notches = [{from = [0, 0.5], to = [5, "
      "0.5]}]}",
      "boundary=[{on = 'bottom', ux = 0, uy = 0}, {on = 'top', ux = 0, uy = 0.01}, {on = 'right', ux = 0}]",
      "output.j_integral=true"};
  const Overrides along_y = {
      "mesh={shape = 'rectangle', from = [0, 0], to = [1, 12], size = 0.05, notches = [{from = [0.5, 7], to = [0.5, "
      "12]}]}",
      "boundary=[{on = 'left', ux = 0, uy = 0}, {on = 'right', uy = 0, ux = 0.01}, {on = 'bottom', uy = 0}]",
      "output.j_integral=true"};
  const double exact = 100 * 0.01 * 0.01 / (2 * (1 - 0.25 * 0.25));
  for (const Overrides& strip : {along_x, along_y})
    EXPECT_NEAR(measure(simulate(block(""), strip).last(), "j_integral") / exact, 1, 0.005);
}

// Pressure p in the crack of a clamped strip opens it like a tension p would: J = p^2 H (1 - nu^2) / (2 E).
TEST(JIntegral, HoldsForAHalfModelAndForLoadedFaces) {
  const auto j = [](const std::string& top, const std::string& faces) {
    const Overrides half = {
        "mesh={shape = 'rectangle', from = [0, 0], to = [12, 0.5], size = 0.025}", "output.j_integral=true",
        "boundary=[{on = 'bottom', where = 'x >= 5', uy = 0}, {on = 'right', ux = 0}, {on = 'top', ux = 0, uy = " +
            top + "}, {on = 'bottom', where = 'x <= 5.001', pressure = " + faces + "}]"};
    return measure(simulate(block(""), half).last(), "j_integral");
  };
  const double modulus = 100 / (1 - 0.25 * 0.25);
  EXPECT_NEAR(2 * j("0.005", "0") / (modulus * 0.01 * 0.01 / 2), 1, 0.005);
  EXPECT_NEAR(2 * j("0", "3") / (3 * 3 / (2 * modulus)), 1, 0.015);  // the faces' term is of first order
}

}  // namespace
}  // namespace amrc::test
