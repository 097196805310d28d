#include "physics/momentum.hpp"

#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// A bar of length 2 with a wave speed of 10.
Solution simulate_bar(const std::string& boundaries, Overrides overrides) {
  overrides.insert(overrides.begin(), {"model.analysis=dynamic", "material.poisson=0", "material.density=1",
                                       "mesh.to=[2, 0.1]", "mesh.size=0.02"});
  return simulate(block(boundaries), overrides);
}

double total_energy(const StepRecord& step) { return step.elastic_energy + measure(step, "kinetic_energy"); }

TEST(Dynamics, AWaveTravelsAtItsSpeedAndHoldsTheWorkDone) {
  const Solution run =
      simulate_bar("[[boundary]]\non = 'left'\npressure = 'min(t / 0.02, 1)'",
                   {"time={end = 0.16, steps = 160, alpha = 0}", "probe=[{name = 'middle', at = [1, 0.05]}]"});
  // The middle of the ramp arrives at 0.11, and behind it the bar moves at p / (rho c).
  EXPECT_NEAR(measure(run.steps[89], "probe_middle_ux"), 0, 2e-6);
  EXPECT_NEAR(measure(run.last(), "probe_middle_ux") / (0.1 * 0.05), 1, 2e-3);
  EXPECT_NEAR(run.last().elastic_energy / measure(run.last(), "kinetic_energy"), 1, 2e-3);
  for (const StepRecord& step : run.steps) EXPECT_NEAR(total_energy(step) / step.external_work, 1, 1e-9);
}

TEST(Dynamics, ABarThatHitsAWallPushesWithItsImpedance) {
  const Solution run = simulate_bar("[[boundary]]\nname = 'wall'\non = 'left'\nux = 0",
                                    {"time={end = 0.15, steps = 100}", "initial.velocity=[-0.3, 0]"});
  EXPECT_NEAR(measure(run.last(), "reaction_wall_x") / (10 * 0.3 * 0.1), 1, 0.01);
  EXPECT_NEAR(total_energy(run.last()) / (0.2 * 0.3 * 0.3 / 2), 1, 0.02);
}

/// The amplitude after each step of an oscillator with unit mass and frequency.
std::vector<double> swing(double alpha, double duration, int steps) {
  const Hht method(alpha, duration);
  std::array<std::array<double, 1>, 3> arrays = {{{1}, {0}, {-1}}};
  const Motion motion{arrays[0], arrays[1], arrays[2]};
  std::vector<double> amplitudes;
  for (int step = 0; step < steps; ++step) {
    Loading loading{{0}, {0}};
    method.add_inertia(motion, loading);
    const Inertia& inertia = loading.inertia;
    method.finish({(inertia.factor * inertia.predicted[0] - inertia.delayed[0]) / (1 + inertia.factor)}, motion);
    amplitudes.push_back(std::hypot(motion.u[0], duration < 1 ? motion.velocity[0] : 0));
  }
  return amplitudes;
}

// Hilber, Hughes and Taylor (1977): the highest frequencies fall by (1 - alpha) / (1 + alpha) in each step, and low
// ones have the damping ratio alpha (1 - alpha)^2 (omega dt)^3 / 8.
TEST(Dynamics, HhtDampsAsItsTheorySays) {
  for (const double alpha : {0.0, 0.1, 0.2}) {
    const std::vector<double> fast = swing(alpha, 1e6, 400);
    EXPECT_NEAR(fast[399] / fast[398], (1 - alpha) / (1 + alpha), 3e-3);
    const std::vector<double> slow = swing(alpha, 0.1, 200'000);
    EXPECT_NEAR(-std::log(slow.back()) / 2e4, alpha * (1 - alpha) * (1 - alpha) * 1e-3 / 8, 3e-7);
  }
}

TEST(Dynamics, IterationsAndAGuessForVGiveTheAnswerOfFactors) {
  const Solution fast = simulate(wave_plate(), {"time.steps=120"});
  const Solution exact = simulate(wave_plate(), {"time.steps=120", "solver.linear=direct", "solver.condense=false"});
  EXPECT_TRUE(fast.converged());
  EXPECT_LT(fast.sweeps(), exact.sweeps());
  EXPECT_NEAR(measure(fast.last(), "kinetic_energy") / measure(exact.last(), "kinetic_energy"), 1, 1e-4);
  EXPECT_NEAR(fast.last().fracture_energy / exact.last().fracture_energy, 1, 1e-3);
}

TEST(Dynamics, ThePatchAndCoarseningLeaveARunningCrackAsItIs) {
  const Solution fast = simulate(wave_plate(), {"solver.linear=direct"});
  const Solution plain =
      simulate(wave_plate(), {"solver.condense=false", "solver.acceleration=none", "adapt.mode=amr"});
  EXPECT_TRUE(fast.converged());
  EXPECT_GT(crack_tip(fast.frames.back()), 9.5);
  EXPECT_NEAR(crack_tip(fast.frames.back()), crack_tip(plain.frames.back()), 0.625);
  EXPECT_NEAR(measure(fast.last(), "kinetic_energy") / measure(plain.last(), "kinetic_energy"), 1, 0.02);
  EXPECT_NEAR(fast.last().fracture_energy / plain.last().fracture_energy, 1, 0.05);
}

}  // namespace
}  // namespace amrc::test
