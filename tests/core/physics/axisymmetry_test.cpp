// Rings, against closed forms.

#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using std::numbers::pi;

constexpr const char* rod = R"(mesh = { shape = "rectangle", from = [0, 0], to = [2, 1], size = 0.1 }
model = { plane = "axisymmetric", fracture = "none" }
material = [{ young = 100, poisson = 0.25 }]
boundary = [{ name = "top", on = "top", uy = 0.01 }, { on = "bottom", uy = 0 }]
probe = [{ name = "rim", at = [2, 0.5] }]
time = { end = 1, steps = 1 }
)";

TEST(Axisymmetry, ARodIsPulledExactly) {
  const StepRecord step = simulate(rod).last();
  EXPECT_NEAR(measure(step, "reaction_top_y"), 4 * pi, 1e-6);
  EXPECT_NEAR(measure(step, "probe_rim_ux"), -0.25 * 0.01 * 2, 1e-9);
  EXPECT_NEAR(simulate(rod, {"boundary.0={on = 'top', pressure = -1}"}).last().elastic_energy, step.elastic_energy,
              1e-6);
}

TEST(Axisymmetry, AThickTubeConvergesToLame) {
  const auto error = [](const char* size) {
    const StepRecord step = simulate(rod, {size, "mesh.from=[1, 0]", "boundary.0={on = 'left', pressure = 1}"}).last();
    return std::abs(step.elastic_energy / (pi * (5.0 / 3 + 0.25) / 100) - 1);
  };
  EXPECT_LT(error("mesh.size=0.05"), 2e-3);
  EXPECT_GT(error("mesh.size=0.1") / error("mesh.size=0.05"), 3.5);
}

TEST(Axisymmetry, ARubberRodFollowsTheNeoHookeanLaw) {
  const StepRecord step =
      simulate(rod, {"model.strain=finite", "material.0={shear_modulus = 1, lame = 1e4}", "boundary.top.uy=0.5"})
          .last();
  EXPECT_NEAR(measure(step, "reaction_top_y") / (4 * pi), 1.5 - 1 / (1.5 * 1.5), 3e-4);
  EXPECT_NEAR(measure(step, "probe_rim_ux"), 2 / std::sqrt(1.5) - 2, 1e-3);
}

TEST(Axisymmetry, RubberUnderPressureHasOneStressRightUpToTheAxis) {
  const Solution run = simulate(rod, {"model.strain=finite", "material.0={shear_modulus = 1, lame = 100}",
                                      "boundary.2={on = 'right', ux = 0.02}", "boundary.top.uy=0.01"});
  const std::vector<float>& stress = run.frames.back().stress;
  for (std::size_t i = 0; i < stress.size(); ++i) ASSERT_NEAR(stress[i], i % 6 < 3 ? stress[0] : 0, 1e-4);
  EXPECT_NEAR(stress[0], 100 * (std::pow(1.01, 3) - 1), 0.03);
}

// A source q in a rod that is cooled at its surface leaves T = q R / (2 h) + q (R^2 - r^2) / (4 k).
TEST(Axisymmetry, HeatLeavesARodAndExpandsIt) {
  const StepRecord step =
      simulate(rod, {"material.0={young = 100, poisson = 0.25, density = 1, conductivity = 1, specific_heat = 1e-9, "
                     "expansion = 1e-3, heat_source = 1}",
                     "initial.temperature=0", "boundary.0={on = 'right', convection = {coefficient = 1, ambient = 0}}"})
          .last();
  EXPECT_NEAR(measure(step, "probe_rim_temperature"), 1, 3e-3);
  const StepRecord warm =
      simulate(rod, {"material.0={young = 100, poisson = 0.25, density = 1, conductivity = 1, specific_heat = 1, "
                     "expansion = 1e-3}",
                     "initial={temperature = 5, stress_free_temperature = 0}", "boundary.top.uy=0.005"})
          .last();
  EXPECT_NEAR(measure(warm, "probe_rim_ux"), 0.01, 1e-9);
  EXPECT_NEAR(warm.elastic_energy, 0, 1e-12);
}

TEST(Axisymmetry, ANegativeRadiusIsRefused) {
  EXPECT_THAT(mistake_in([] { simulate(rod, {"mesh.from=[-1, 0]"}); }), testing::HasSubstr("x is the radius"));
}

}  // namespace
}  // namespace amrc::test
