// Whole runs of small cases, each against another way to the same answer.

#include "parallel/threads.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

constexpr const char* force = "reaction_top_y";

void expect_same_failure(const Solution& run, const Solution& reference, double tolerance,
                         const std::string& name = force, double scale = 1) {
  EXPECT_TRUE(run.converged());
  EXPECT_NEAR(measure(run.steps[0], name) / scale / measure(reference.steps[0], force), 1, tolerance);
  EXPECT_NEAR(measure(run.peak(name), name) / scale / measure(reference.peak(force), force), 1, tolerance);
  EXPECT_NEAR(run.failure_time(name) / reference.failure_time(force), 1, tolerance);
}

TEST(Fracture, TheFastPathAgreesWithThePlainOne) {
  const Solution plain = simulate(plate(), {"solver.acceleration=none", "solver.condense=false", "mesh.to=[2, 1]"});
  for (const char* acceleration : {"solver.acceleration=krylov", "solver.acceleration=anderson"}) {
    const Solution fast = simulate(plate(), {acceleration, "mesh.to=[2, 1]"});
    expect_same_failure(fast, plain, 1e-3);
    EXPECT_NEAR(fast.last().fracture_energy / plain.last().fracture_energy, 1, 0.01);
    EXPECT_LT(fast.sweeps(), plain.sweeps());
  }
}

// The longest crack runs while the patch leaves out the tips of the others.
TEST(Fracture, FreezingTheCracksThatRestChangesNothing) {
  Overrides three = {
      "mesh={shape = 'rectangle', from = [0, 0], to = [4, 1]}", "time.steps=20", "adapt.h_min=0.02",
      "crack=[{points = [[0, 0.5], [0.6, 0.5]]}, {points = [[2, 0.5], [2.4, 0.5]]}, {points = [[3.8, 0.5], [4, 0.5]]}]",
      "boundary.top.uy=0.008 * t"};
  const Solution patched = simulate(plate(), three);
  three.emplace_back("solver.condense=false");
  const Solution whole = simulate(plate(), three);
  expect_same_failure(patched, whole, 1e-3);
  EXPECT_NEAR(patched.last().fracture_energy / whole.last().fracture_energy, 1, 0.02);
}

TEST(Fracture, ThreadsChangeNoDigit) {
  for (const Overrides& overrides :
       {Overrides{"mesh.to=[2, 1]"}, {"model.closure=true", "adapt.mode=uniform", "time.steps=6"}}) {
    const Solution alone = simulate(plate(), overrides);
    use_threads(3);
    const Solution shared = simulate(plate(), overrides);
    use_threads(1);
    ASSERT_EQ(shared.sweeps(), alone.sweeps());
    EXPECT_EQ(shared.last().fracture_energy, alone.last().fracture_energy);
    EXPECT_EQ(shared.last().measures, alone.last().measures);
  }
}

// The tip stays in one base cell for many remeshes, while the wake in that cell is coarsened.
TEST(Fracture, ACrackThatRunsThroughLargeBaseCellsLeavesACoarseWake) {
  const Solution run = simulate(plate(), {"mesh.size=0.25", "mesh.fit=false", "model.length=0.004", "adapt.h_min=0.002",
                                          "material.tensile_strength=7000", "material.compressive_strength=35000",
                                          "model.seed_tips=true", "time.steps=4"});
  EXPECT_TRUE(run.converged());
  EXPECT_NEAR(measure(run.last(), "crack_length"), 0.5, 0.05);
  const StepRecord longest = std::ranges::max(run.steps, {}, &StepRecord::iterations);
  ASSERT_GT(longest.remeshes.size(), 15);
  EXPECT_LT(std::ranges::max(longest.remeshes), 2 * longest.remeshes[5]);
}

TEST(Fracture, AdaptiveMeshesAgreeWithTheUniformOne) {
  const Solution uniform = simulate(plate(), {"adapt.mode=uniform"});
  const Solution amr = simulate(plate(), {"adapt.mode=amr"});
  const Solution amrc = simulate(plate());
  for (const Solution* run : {&amr, &amrc}) {
    expect_same_failure(*run, uniform, 0.02);
    EXPECT_NEAR(run->last().fracture_energy / uniform.last().fracture_energy, 1, 0.02);
  }
  EXPECT_LT(amrc.last().cells, amr.last().cells);
  EXPECT_LT(amr.last().cells, uniform.last().cells / 2);
}

TEST(Fracture, TheAnswerDoesNotDependOnUnitsOrOrientation) {
  const Solution reference = simulate(plate());
  const Solution metres =
      simulate(plate(), {"mesh.to=[1e-3, 1e-3]", "mesh.notches=[{from = [0, 5e-4], to = [5e-4, 5e-4], mouth = 4e-6}]",
                         "model.length=4e-5", "boundary.top.uy=7e-6 * t", "boundary.2.at=[1e-3, 0]",
                         "material.young=210e9", "material.toughness=2700", "material.tensile_strength=2300e6",
                         "material.compressive_strength=11500e6"});
  expect_same_failure(metres, reference, 1e-3, force, 1000);
  const Solution turned = simulate(
      plate(),
      {"mesh.notches=[{from = [0.5, 1], to = [0.5, 0.5], mouth = 0.004}]",
       "boundary=[{name = 'top', on = 'right', ux = '0.007 * t'}, {on = 'left', ux = 0}, {at = [0, 0], uy = 0}]"});
  expect_same_failure(turned, reference, 0.005, "reaction_top_x");
}

TEST(Fracture, AnUnnotchedBarBreaksAtTheStrengthOfItsWeakerPart) {
  const Solution run =
      simulate(plate(), {"mesh={shape = 'rectangle', from = [0, 0], to = [0.2, 1]}", "model.plane=stress",
                         "boundary.2.at=[0, 0]", "boundary.top.uy=0.012 * t", "time.steps=100",
                         "material.1={where = 'abs(y - 0.5) < 0.25', young = 210e3, poisson = 0.3, toughness = 2.7}",
                         "material.1.tensile_strength=2000", "material.1.compressive_strength=11500"});
  EXPECT_TRUE(run.converged());
  EXPECT_NEAR(measure(run.peak(force), force) / 0.2, 2000, 40);
  EXPECT_LT(run.failure_time(force), 0.85);
  EXPECT_GT(run.peak(force).cells, 4 * run.steps[0].cells);  // refined before anything broke
}

TEST(Fracture, ACrackDoesNotHealWhenUnloaded) {
  for (const char* mode : {"adapt.mode=amrc", "adapt.mode=amr"}) {
    const Solution run =
        simulate(plate(), {mode, "boundary.top.uy=0.007 * (t < 0.5 ? 2 * t : abs(t - 0.75) * 2)", "time.steps=40"});
    EXPECT_TRUE(run.converged());
    EXPECT_LT(std::abs(measure(run.last(), force)), 0.01 * measure(run.peak(force), force));
    EXPECT_NEAR(run.last().fracture_energy / run.steps[19].fracture_energy, 1, 0.01);
  }
}

TEST(Fracture, CellsHeldIntactAreNeverRefined) {
  const Solution run = simulate(plate(), {"boundary.3={where = 'x >= 0', v = 1}", "time.steps=5"});
  EXPECT_EQ(run.last().cells, simulate(plate(), {"adapt.mode=off", "time.steps=1", "time.end=0.1"}).last().cells);
  EXPECT_EQ(run.last().v_min, 1);
}

TEST(Fracture, AStepThatRunsOutOfSweepsIsNotConverged) {
  const Solution run = simulate(plate(), {"solver.max_iterations=10"});
  EXPECT_FALSE(run.converged());
  for (const StepRecord& step : run.steps) EXPECT_TRUE(step.converged ? step.iterations <= 10 : step.iterations == 10);
}

TEST(Fracture, AdaptiveStepsFindTheFailureOfManyFixedOnes) {
  const Solution adaptive = simulate(plate(), {"time.adaptive=true", "time.steps=10"});
  const Solution fixed = simulate(plate(), {"time.steps=160"});
  EXPECT_EQ(adaptive.failure_time(force), fixed.failure_time(force));
  EXPECT_LT(adaptive.steps.size(), 30);
}

}  // namespace
}  // namespace amrc::test
