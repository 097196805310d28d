#include "support/simulate.hpp"

namespace amrc::test {
namespace {

constexpr const char* rubber = "material=[{shear_modulus = 1, lame = 1e4}]";

// An incompressible neo-Hookean bar carries mu (s - 1 / s^2) at the stretch s, and mu (s - 1 / s^3) if it is held in z.
TEST(FiniteStrain, ABarCarriesTheStressOfTheClosedForm) {
  const Overrides pull = {rubber, "model.strain=finite", "boundary.2={name = 'top', on = 'top', uy = 't'}"};
  const auto stress = [&](Overrides more) {
    more.insert(more.begin(), pull.begin(), pull.end());
    return measure(simulate(block(rollers()), more).last(), "reaction_top_y") / 2;
  };
  for (const std::string element : {"model.element=lagrange", "model.element=crouzeix-raviart"}) {
    EXPECT_NEAR(stress({element}), 2 - 1.0 / 4, 1e-3);
    EXPECT_NEAR(stress({element, "model.plane=strain"}), 2 - 1.0 / 8, 1e-3);
    EXPECT_NEAR(stress({"model={strain = 'finite', fracture = 'none'}", element,
                        "mesh={shape = 'box', from = [0, 0, 0], to = [2, 1, 1], size = 0.4}",
                        "boundary.3={on = 'back', uz = 0}"}),
                2 - 1.0 / 4, 1e-3);
  }
}

// A cantilever of length 10 and depth 1 in plane strain, with E' = 4 mu, bends by F (L^3 / (3 E' I) + 1.2 L / mu).
TEST(FiniteStrain, ANearlyIncompressibleBeamDoesNotLock) {
  const auto deflection = [](const std::string& element) {
    const Solution run =
        simulate(block("[[boundary]]\non = 'left'\nux = 0\nuy = 0\n[[boundary]]\non = 'right'\ntraction = [0, 1e-5]"),
                 {rubber, "model.strain=finite", "model.plane=strain", "model.element=" + element, "mesh.to=[10, 1]",
                  "mesh.size=0.06", "time.steps=1", "probe=[{name = 'tip', at = [10, 0.5]}]"});
    return measure(run.last(), "probe_tip_uy") / (1e-5 * (1000 + 12));
  };
  EXPECT_NEAR(deflection("crouzeix-raviart"), 1, 0.05);
  EXPECT_LT(deflection("lagrange"), 0.7);
}

TEST(FiniteStrain, ALoadWithoutEquilibriumIsCutAndThenReported) {
  const Overrides crush = {rubber, "model.strain=finite", "mesh.size=0.5", "boundary.2={on = 'top', uy = '-1.5 * t'}",
                           "boundary.3={on = 'right', ux = 0}"};
  EXPECT_THAT([&] { simulate(block(rollers()), crush); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("no equilibrium")));
}

// The usual element cannot buckle from cell to cell, and at this Lame constant it does not lock.
TEST(FiniteStrain, CellsThatBuckleUnderPressureGetAWarningWhoseRemedyHolds) {
  const auto pressed = [](const std::string& setting) {
    return simulate(block("[[boundary]]\non = 'bottom'\nux = 0\nuy = 0\n"
                          "[[boundary]]\nname = 'top'\non = 'top'\nux = 0\nuy = '-0.2 * t'"),
                    {"material=[{shear_modulus = 1, lame = 2}]", "model.strain=finite", "model.plane=strain",
                     "time.steps=4", setting});
  };
  const double force = measure(pressed("model.element=lagrange").last(), "reaction_top_y");
  const Solution soft = pressed("model.stabilisation=1");
  EXPECT_LT(measure(soft.last(), "reaction_top_y") / force, 0.7);
  ASSERT_EQ(soft.warnings.size(), 1);
  EXPECT_THAT(soft.warnings[0].text(), testing::HasSubstr("model.stabilisation"));
  const Solution firm = pressed("model.stabilisation=8");
  EXPECT_NEAR(measure(firm.last(), "reaction_top_y") / force, 1, 0.04);
  EXPECT_THAT(firm.warnings, testing::IsEmpty());
}

// The corners turn over, and the pressure makes the tangent indefinite time and again.
TEST(FiniteStrain, ABondedBlockStretchesFourfold) {
  const Solution run = simulate(
      block("[[boundary]]\non = 'bottom'\nux = 0\nuy = 0\n[[boundary]]\non = 'top'\nux = 0\nuy = '3 * t'"),
      {"material=[{shear_modulus = 1, lame = 100}]", "model.strain=finite", "model.plane=strain", "time.steps=20"});
  EXPECT_NEAR(run.last().elastic_energy / run.last().external_work, 1, 0.01);
}

// A thin disc between plates is under hydrostatic tension, in which damaged rubber has an indefinite tangent.
TEST(FiniteStrain, ABondedDiscCracksInside) {
  const Solution run = simulate(
      rubber_strip(), {"mesh={shape = 'rectangle', from = [0, 0], to = [3, 0.6]}", "model.plane=axisymmetric",
                       "model.length=0.1", "material.lame=1e4", "adapt.h_min=0.05", "time={end = 0.75, steps = 3}",
                       "boundary.top.uy=0.03 * t", "boundary.0.v=1", "boundary.1.v=1"});
  EXPECT_TRUE(run.converged());
  const auto stiffness = [](const StepRecord& step) { return measure(step, "reaction_top_y") / step.time; };
  EXPECT_LT(stiffness(run.last()), 0.8 * stiffness(run.steps[0]));
  EXPECT_THAT(crack_tip(run.frames.back()), testing::AllOf(testing::Gt(0.2), testing::Lt(2)));
}

TEST(FiniteStrain, AStripTearsAtTheStretchOfTheEnergyBalanceAndKeepsItsCrackOpen) {
  // H W = Gc at a stretch of 1.151, for H = 2.
  const Solution run = simulate(rubber_strip(), {"boundary.1.name=bottom"});
  EXPECT_TRUE(run.converged());
  const StepRecord& peak = run.peak("reaction_top_y");
  // Sweeps stop Newton's method early, but what they accept must be in equilibrium.
  for (const StepRecord& step : run.steps)
    EXPECT_NEAR(measure(step, "reaction_top_y"), -measure(step, "reaction_bottom_y"),
                1e-6 * measure(peak, "reaction_top_y"));
  EXPECT_NEAR(1 + 0.2 * peak.time, 1.151, 0.02);
  EXPECT_LT(std::abs(measure(run.last(), "reaction_top_y")), 1e-3 * measure(peak, "reaction_top_y"));
  EXPECT_EQ(run.last().cells, run.steps[0].cells);
  EXPECT_THAT(run.warnings, testing::IsEmpty());
}

}  // namespace
}  // namespace amrc::test
