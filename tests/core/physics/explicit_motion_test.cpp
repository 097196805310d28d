#include <fmt/format.h>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// A bar of length 2 with a wave speed of 10.
Solution simulate_bar(const std::string& boundaries, Overrides overrides) {
  overrides.insert(overrides.begin(), {"model.analysis=dynamic", "model.scheme=explicit", "material.poisson=0",
                                       "material.density=1", "mesh.to=[2, 0.1]", "mesh.size=0.02"});
  return simulate(block(boundaries), overrides);
}

double total_energy(const StepRecord& step) { return step.elastic_energy + measure(step, "kinetic_energy"); }

TEST(ExplicitMotion, AWaveTravelsAtItsSpeedWhateverTheSteps) {
  for (const int steps : {8, 160}) {
    const Solution run = simulate_bar(
        "[[boundary]]\non = 'left'\npressure = 'min(t / 0.02, 1)'",
        {fmt::format("time={{end = 0.16, steps = {}}}", steps), "probe=[{name = 'middle', at = [1, 0.05]}]"});
    // The middle of the ramp arrives at 0.11, and behind it the bar moves at p / (rho c).
    EXPECT_NEAR(measure(run.steps[steps / 2 - 1], "probe_middle_ux"), 0, 2e-6);
    EXPECT_NEAR(measure(run.last(), "probe_middle_ux") / (0.1 * 0.05), 1, 0.01);
    EXPECT_NEAR(total_energy(run.last()) / (0.1 * 0.1 * (0.14 + 0.02 / 3)), 1, 0.01);
  }
}

TEST(ExplicitMotion, ABarThatIsPushedAnswersWithItsImpedance) {
  const Solution run = simulate_bar("[[boundary]]\nname = 'ram'\non = 'left'\nux = 't < 0.04 ? t^2 / 0.08 : t - 0.02'",
                                    {"time={end = 0.15, steps = 150}"});
  EXPECT_NEAR(measure(run.last(), "reaction_ram_x") / (10 * 0.1), 1, 0.02);
  EXPECT_NEAR(total_energy(run.last()) / run.last().external_work, 1, 0.01);
}

TEST(ExplicitMotion, NoModeGrowsWithoutDamping) {
  for (const char* plane : {"strain", "axisymmetric"}) {
    const Solution run = simulate_bar("", {"time={end = 1, steps = 20, alpha = 0}", "material.poisson=0.45",
                                           "mesh.to=[0.2, 0.1]", fmt::format("model.plane={}", plane),
                                           "initial.velocity=['1e-3 * x * sin(999 * x * y)', '1e-4 * cos(777 * x)']"});
    for (const StepRecord& step : run.steps) EXPECT_NEAR(total_energy(step) / total_energy(run.steps[0]), 1, 0.2);
  }
}

TEST(ExplicitMotion, ACrackRunsAsWithTheImplicitSchemeInStepsOfOurChoosing) {
  const Solution implicit = simulate(wave_plate(), {"time.steps=120"});
  const Solution ours = simulate(wave_plate(), {"model.scheme=explicit", "time.steps=1"});
  EXPECT_TRUE(ours.converged());
  EXPECT_GT(ours.steps.size(), 40);
  EXPECT_EQ(ours.last().time, implicit.last().time);
  EXPECT_NEAR(measure(ours.last(), "kinetic_energy") / measure(implicit.last(), "kinetic_energy"), 1, 0.03);
  EXPECT_NEAR(measure(ours.last(), "crack_length") / measure(implicit.last(), "crack_length"), 1, 0.08);
}

TEST(ExplicitMotion, WhatItCannotDoIsRefused) {
  EXPECT_THROW(simulate(wave_plate(), {"model.scheme=explicit", "model.closure=true"}), InputError);
  EXPECT_THROW(simulate(plate(), {"model.scheme=explicit"}), InputError);
}

}  // namespace
}  // namespace amrc::test
