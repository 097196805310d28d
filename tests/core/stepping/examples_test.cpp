// The examples at full size, against Griffith's theory and the published figures.

#include <numbers>

#include "problem/problem.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

void expect_griffith(const Solution& run) {
  EXPECT_TRUE(run.converged());
  for (const StepRecord& step : run.steps)
    if (step.time >= 0.4) {
      EXPECT_NEAR(measure(step, "j_integral") / 0.091125, 1, 0.05) << "at t = " << step.time;
    }
}

TEST(Surfing, TheCrackFollowsTheLoadAtItsToughness) {
  const Solution run = simulate(example("surfing"));
  expect_griffith(run);
  EXPECT_NEAR((crack_tip(run.frames.at(19)) - crack_tip(run.frames.at(7))) / 0.6, 20, 0.6);
  EXPECT_LE(run.sweeps(), 1600);
  const double base_cells = static_cast<double>(load_mesh(parse(example("surfing"))).cells.size()) / 3;
  for (const StepRecord& step : run.steps) EXPECT_LE(step.cells, 1.15 * base_cells);

  // Each length of crack takes J from the body, whatever the remeshing does to the band.
  const StepRecord& early = run.steps.at(79);
  const double released =
      run.last().external_work - early.external_work - (run.last().elastic_energy - early.elastic_energy);
  EXPECT_NEAR(released / 12 / measure(run.last(), "j_integral"), 1, 0.03);
}

TEST(Surfing, HoldsWithAdaptiveSteps) {
  const Solution run = simulate(example("surfing"), {"time.adaptive=true", "time.steps=25"});
  expect_griffith(run);
  EXPECT_LE(run.steps.size(), 100);
}

TEST(Surfing, HoldsOnAGradedMeshWithAThirdOfTheCells) {
  const Solution run = simulate(example("surfing"), {"mesh.size=1.4", "mesh.fit=false"});
  expect_griffith(run);
  EXPECT_LE(9 * std::ranges::max(run.steps, {}, &StepRecord::cells).cells,
            std::ssize(load_mesh(parse(example("surfing"))).cells));
}

TEST(Sent, PeaksAndBreaksWhereThePaperSays) {
  for (const char* size : {"mesh.size=0.01", "mesh.size=0.02"}) {
    const Solution run = simulate(example("sent"), {size});
    EXPECT_TRUE(run.converged());
    EXPECT_NEAR(measure(run.peak("reaction_top_y"), "reaction_top_y") / 762, 1, 0.03);
    EXPECT_NEAR(0.006 * run.failure_time("reaction_top_y"), 0.0057, 0.0001);
  }
}

// In pure shear, rounding decides whether the energy drives a cell, and so whether the cell is active.
TEST(Torsion, StepsBelowTheStrengthConvergeAtOnce) {
  const Solution run =
      simulate(example("challenge-3-torsion"), {"time.end=0.7", "time.steps=140", "solver.max_iterations=20"});
  EXPECT_TRUE(run.converged());
  EXPECT_GT(run.last().cells, run.steps[0].cells);
  EXPECT_EQ(run.last().v_min, 1);
}

TEST(Rod, BreaksOnceAtItsWeakestStrengthAndReturnsToTheBaseMesh) {
  // Four cubes, of which this seed makes at least one weak.
  const Solution run = simulate(example("rod"), {"parameters.length=4", "mesh.radius=1", "adapt.h_min=0.125",
                                                 "material.random_strength={spread = 0.05, size = 1, seed = 2}"});
  EXPECT_TRUE(run.converged());
  const double area = std::numbers::pi / 4;
  EXPECT_NEAR(measure(run.peak("reaction_top_y"), "reaction_top_y") / area / 38, 1, 0.03);
  EXPECT_LT(run.failure_time("reaction_top_y"), 1);
  EXPECT_NEAR(run.last().fracture_energy / (0.01 * area), 1.2, 0.15);
  EXPECT_GT(run.peak("reaction_top_y").cells, 3 * run.steps[0].cells);
  EXPECT_EQ(run.last().cells, run.steps[0].cells);
}

}  // namespace
}  // namespace amrc::test
