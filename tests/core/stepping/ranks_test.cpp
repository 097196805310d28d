// Whole runs on all ranks, against the same run on one.

#include "support/meshes.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

void expect_same_on_all_ranks(const std::string& text, const Overrides& overrides,
                              const std::optional<MeshData>& mesh = {}) {
  const Solution alone = simulate(text, overrides, mesh);
  const Solution together = simulate(text, overrides, mesh, Communicator::world());
  EXPECT_TRUE(together.converged());
  ASSERT_EQ(together.steps.size(), alone.steps.size());
  const double peak = std::abs(measure(alone.peak("reaction_top_y"), "reaction_top_y")) + 1e-3;
  const double energy = std::ranges::max(alone.steps, {}, &StepRecord::elastic_energy).elastic_energy;
  const double work = std::ranges::max(alone.steps, {}, &StepRecord::external_work).external_work;
  for (std::size_t i = 0; i < alone.steps.size(); ++i) {
    EXPECT_NEAR(measure(together.steps[i], "reaction_top_y"), measure(alone.steps[i], "reaction_top_y"), 1e-3 * peak);
    EXPECT_NEAR(together.steps[i].elastic_energy, alone.steps[i].elastic_energy, 5e-3 * energy);
    EXPECT_NEAR(together.steps[i].fracture_energy, alone.steps[i].fracture_energy, 5e-3 * alone.last().fracture_energy);
    EXPECT_NEAR(together.steps[i].external_work, alone.steps[i].external_work, 1e-3 * work);
  }
}

TEST(Ranks, ACrackRunsAlikeOnACondensedPatch) {
  expect_same_on_all_ranks(plate(), {"time.steps=20", "model.length=0.02", "material.tensile_strength=3200"});
}

TEST(Ranks, ACrackRunsAlikeWithMumps) { expect_same_on_all_ranks(plate(), {"time.steps=10", "solver.condense=false"}); }

TEST(Ranks, RubberWavesAndHeatRunAlike) {
  expect_same_on_all_ranks(rubber_strip(), {"time.steps=5", "adapt.h_min=0.105"});
  expect_same_on_all_ranks(wave_plate(), {"time.end=6e-6", "time.steps=40"});  // by factors, on a patch
  expect_same_on_all_ranks(wave_plate(), {"time.end=4e-6", "time.steps=50"});  // short steps
  expect_same_on_all_ranks(quenched_plate(), {"time.end=0.002"});
}

TEST(Ranks, ClosureGradingAndFatigueRunAlike) {
  expect_same_on_all_ranks(cut_block(), {"crack.points=[[0, 0.4], [0.3, 0.5]]", "mesh.size=0.25", "mesh.fit=false",
                                         "boundary.top.uy=0.012 - 0.007 * t", "solver.tolerance=1e-5"});
  expect_same_on_all_ranks(tired_plate(),
                           {"time.end=150", "boundary.top.uy=0.001 * sin(pi * t)^2", "fatigue.tolerance=0.2"});
}

TEST(Ranks, FieldsAxesAndInterfacesRunAlike) {
  expect_same_on_all_ranks(
      plate(),
      {"time.steps=8", "material.young=210e3 * (1.2 - 0.4 * x)", "material.axis=[1, 'x - 0.5']",
       "material.axial_strength_ratio=1.5", "material.random_strength={distribution = 'weibull', modulus = 20}",
       "interface=[{points = [[0.6, 0.5], [1, 0.7]], toughness = 1.5, tensile_strength = 1500}]"});
}

TEST(Ranks, PinsToolsControlAndFluidsRunAlike) {
  expect_same_on_all_ranks(pinned_strip(), {"time={end = 0.7, steps = 3}", "model.length=0.2"});
  expect_same_on_all_ranks(beam_on_rollers(), {"time.steps=2"});
  expect_same_on_all_ranks(injected_rock(), {"time={end = 0.4, steps = 2}", "model.length=0.08",
                                             "boundary=[{name = 'top', on = 'top', ux = 0, uy = 0}]"});
}

TEST(Ranks, TheCellsStayBalancedAsTheWindowMoves) {
  const Communicator comm = Communicator::world();
  const Solution run = simulate(
      plate(), {"mesh.notches.0.to=[0.15, 0.5]", "time.adaptive=true", "time.steps=10", "output.every=1"}, {}, comm);
  EXPECT_LT(run.failure_time("reaction_top_y"), 1);
  for (const Frame& frame : run.frames) {
    const auto own = static_cast<double>(frame.indicator.size());
    EXPECT_LE(own * comm.size(), 1.15 * comm.sum(own));
  }
}

TEST(Ranks, AMetalGoesOnFromTheCheckpointOfOneRank) {
  if (Communicator::world().size() != 2) GTEST_SKIP() << "other counts would show nothing new";
  const Case spec = parse(torn_plate(), with_defaults({"time={end = 0.75, steps = 12}"}));
  Stopwatch stopwatch;
  const auto alone = Simulation::create(spec, load_mesh(spec), {}, stopwatch);
  while (measure(alone->advance(), "plastic_work") < 0.2 * alone->last().external_work) continue;
  SavedPart saved = alone->save();
  const auto together = Simulation::create(spec, load_mesh(spec), Communicator::world(), stopwatch);
  together->load([&](int /*rank*/) { return saved; });
  ASSERT_FALSE(alone->finished());
  while (!alone->finished()) {
    const StepRecord expected = alone->advance();
    const StepRecord record = together->advance();
    for (const char* name : {"reaction_top_y", "plastic_work"})
      EXPECT_NEAR(measure(record, name) / measure(expected, name), 1, 0.01) << name << " in step " << record.step;
  }
}

TEST(Ranks, LoadsAreCountedOnce) {
  const Overrides loads = {"boundary.2={name = 'top', on = 'top', pressure = '-t * (1 + x)'}",
                           "boundary.3={at = [1, 0.5], force = [1, 2]}"};
  expect_same_on_all_ranks(block(rollers()), loads);
  expect_same_on_all_ranks(block(rollers()), loads, grid(2, {1, 1}));  // fewer cells than ranks
}

}  // namespace
}  // namespace amrc::test
