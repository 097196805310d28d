#include <fmt/format.h>

#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using std::numbers::pi;

/// A steel plate of 10 x 20 mm in SI units, on rollers. The cracks below are 2 mm long.
std::string steel_plate(const std::string& top) {
  return R"(
    mesh = {shape = "rectangle", from = [-5e-3, -10e-3], to = [5e-3, 10e-3], size = 0.5e-3}
    model = {plane = "strain", fracture = "none", thickness = 0.02}
    material = [{young = 200e9, poisson = 0.3}]
    time = {end = 1, steps = 1}
    boundary = [{on = "bottom", uy = 0}, {at = [0, -10e-3], ux = 0}, )" +
         top + "]";
}

constexpr const char* pulled = R"({on = "top", traction = [0, 1e8]})";
const double unit_factor = 1e8 * std::sqrt(pi * 1e-3);
constexpr const char* slanted = "mesh.notches=[{from = [-0.70711e-3, -0.70711e-3], to = [0.70711e-3, 0.70711e-3]}]";
constexpr const char* level = "mesh.notches=[{from = [-1e-3, 0], to = [1e-3, 0]}]";

/// The factors are those of Kitagawa and Yuuki (1977).
void expect_slanted(const StepRecord& step, double tolerance) {
  for (const char* tip : {"tip1", "tip2"}) {
    EXPECT_NEAR(measure(step, fmt::format("k1_{}", tip)) / unit_factor / 0.5181, 1, tolerance);
    EXPECT_NEAR(measure(step, fmt::format("k2_{}", tip)) / unit_factor / 0.5072, 1, tolerance);
  }
}

TEST(StressIntensity, OfASlantedSlitIsTheHandbooks) {
  for (const char* plane : {"model.plane=strain", "model.plane=stress"})
    expect_slanted(simulate(steel_plate(pulled), with_defaults({slanted, plane})).last(), 0.02);
}

TEST(StressIntensity, OfACompactSpecimenOnPinsIsTheStandards) {
  const Solution run = simulate(R"(
    model = {plane = "strain", fracture = "none", thickness = 25}
    material = [{young = 70e3, poisson = 0.33}]
    boundary = [{on = "upper", rigid = true, ux = 0, force = [0, 1000]}, {on = "lower", rigid = true, ux = 0, uy = 0}]
    time = {end = 1, steps = 1}
    [mesh]
    shape = "rectangle"
    from = [-12.5, -30]
    to = [50, 30]
    size = 2.5
    notches = [{from = [-12.5, 0], to = [25, 0], mouth = 1, taper = 5}]
    holes = [{name = "upper", centre = [0, 13.75], radius = 6.25}, {name = "lower", centre = [0, -13.75], radius = 6.25}]
  )",
                                with_defaults());
  EXPECT_NEAR(measure(run.last(), "k1_tip1") / (9.659 * 1000 / (25 * std::sqrt(50))), 1, 0.02);  // ASTM E399
}

TEST(StressIntensity, OfADrawnCrackIsAsGoodAsItsCells) {
  const Overrides drawn = {"crack=[{points = [[-0.70711e-3, -0.70711e-3], [0.70711e-3, 0.70711e-3]]}]",
                           "mesh.size=hypot(x, y) < 2e-3 ? 2.5e-5 : 4e-4"};
  expect_slanted(simulate(steel_plate(pulled), with_defaults(drawn)).last(), 0.04);
}

TEST(StressIntensity, APressureInTheCrackActsLikeAPullFarAway) {
  const StepRecord step = simulate(steel_plate(R"({on = "notches", pressure = 1e8})"), with_defaults({level})).last();
  EXPECT_NEAR(measure(step, "k1_tip2") / unit_factor / 1.0246, 1, 0.02);  // Isida's factor
  EXPECT_NEAR(measure(step, "k2_tip2") / unit_factor, 0, 0.005);
}

TEST(StressIntensity, AWeightActsLikeThePressureThatItPutsOnTheCracksPlane) {
  const StepRecord step =
      simulate(steel_plate(""), with_defaults({level, "material.density=1e4", "model.gravity=[0, 1e6]"})).last();
  EXPECT_NEAR(measure(step, "k1_tip2") / unit_factor / 1.0246, 1, 0.02);
}

TEST(StressIntensity, AgreesWithTheEnergyReleasedBesideAStifferMaterial) {
  const auto run = [](double tip) {
    return simulate(steel_plate(pulled),
                    with_defaults({fmt::format("mesh.notches=[{{from = [-5e-3, 0], to = [{}, 0]}}]", tip),
                                   "mesh.size=0.25e-3", "adapt.accuracy=0.005",
                                   "material=[{young = 200e9, poisson = 0.3}, "
                                   "{young = 600e9, poisson = 0.2, where = 'abs(y) > 1e-3'}]"}))
        .last();
  };
  const double released = (run(-0.75e-3).elastic_energy - run(-1.25e-3).elastic_energy) / (0.5e-3 * 0.02);
  EXPECT_NEAR(measure(run(-1e-3), "k1_tip1") / std::sqrt(released * 200e9 / 0.91), 1, 0.02);
}

TEST(ProbedStress, IsKirschsBesideAHole) {
  const Solution run =
      simulate(steel_plate(pulled), with_defaults({"mesh.holes=[{centre = [0, 0], radius = 0.25e-3}]",
                                                   "output.stress=true", "mesh.size=hypot(x, y) < 1e-3 ? 3e-5 : 4e-4",
                                                   "probe=[{name = 'a', at = [0.5e-3, 0]}, "
                                                   "{name = 'b', from = [0.5e-3, 0], to = [4e-3, 0], points = 2}]"}));
  EXPECT_NEAR(measure(run.last(), "probe_a_stress_yy") / 1e8, 1 + 0.125 + 0.09375, 0.03);
  EXPECT_NEAR(measure(run.last(), "probe_a_stress_xx") / 1e8, 0.375 - 0.09375, 0.03);
  const Profile& line = run.frames.back().profiles.at(0);
  ASSERT_EQ(line.values.size(), 2 * line.columns.size());
  EXPECT_EQ(line.columns.end()[-3], "stress_yy");
  EXPECT_NEAR(line.values.end()[-3] / 1e8, 1, 0.01);
}

}  // namespace
}  // namespace amrc::test
