// Failure loads of parts that are not the paper's, against closed forms.

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

double peak_load(const Overrides& overrides) {
  const Solution run = simulate(bend_bar(), with_defaults(overrides));
  EXPECT_TRUE(run.converged());
  EXPECT_THAT(run.warnings, testing::IsEmpty());
  return -measure(
      std::ranges::min(run.steps, {}, [](const StepRecord& step) { return measure(step, "reaction_load_y"); }),
      "reaction_load_y");
}

TEST(FailureLoad, ASharpNotchStartsAtGriffithsLoadOnAnyBaseMesh) {
  for (const char* size : {"mesh.size=0.2", "mesh.size=2.5"})
    EXPECT_NEAR(peak_load({"model.calibration=exact", "model.length=0.05", "material.tensile_strength=95",
                           "material.compressive_strength=285", "mesh.fit=false", "time.stop.share=0.95", size}) /
                    18.0,
                1, 0.04)
        << size;
}

TEST(FailureLoad, AnUnseededNotchIsRefinedBeforeItBreaks) {
  EXPECT_NEAR(peak_load({"model.seed_tips=false"}) / peak_load({"model.seed_tips=false", "adapt.theta=0.7"}), 1, 0.01);
}

TEST(FailureLoad, OnlySlitsAndNarrowWedgesAreSeeded) {
  const auto least_v = [](const Overrides& overrides) {
    Overrides all = with_defaults(overrides);
    all.emplace_back("time={end = 0.01, steps = 1}");
    return simulate(bend_bar(), all).last().v_min;
  };
  EXPECT_EQ(least_v({"mesh.notches.0.mouth=0"}), 0);
  EXPECT_EQ(least_v({"mesh.notches.0.mouth=1"}), 0);    // 19 degrees
  EXPECT_EQ(least_v({"mesh.notches.0.mouth=1.2"}), 1);  // 23
}

TEST(FailureLoad, ASlitThroughASolidIsSeededJustBehindItsFront) {
  const Case spec = parse(plate(), {"mesh={shape = 'box', from = [0, 0, 0], to = [1, 1, 0.3], size = 0.15, notches = "
                                    "[{from = [0, 0.5], to = [0.5, 0.5]}]}",
                                    "model={length = 0.1, seed_tips = true}", "model.seed_tips=true",
                                    "boundary.2={on = 'bottom', ux = 0, uz = 0}"});
  Stopwatch stopwatch;
  const Frame frame = Simulation::create(spec, load_mesh(spec), {}, stopwatch)->frame();
  int seeds = 0;
  for (std::size_t node = 0; node < frame.phase_field().size(); ++node) {
    if (frame.phase_field()[node] > 0) continue;
    ++seeds;
    EXPECT_NEAR(frame.points[3 * node], 0.45, 0.0499);
    EXPECT_NEAR(frame.points[3 * node + 1], 0.5, 1e-9);
  }
  EXPECT_GT(seeds, 12);
}

// Here the tangent for v is indefinite in intact material.
TEST(FailureLoad, AUniformBarBreaksAtItsStrength) {
  const Solution run = simulate(R"(mesh = { shape = "rectangle", from = [0, 0], to = [1, 4] }
model = { plane = "stress", length = 0.3 }
material = [{ young = 30e3, poisson = 0.2, toughness = 0.008, tensile_strength = 20, compressive_strength = 160 }]
boundary = [{ on = "left", ux = 0 }, { on = "bottom", uy = 0, v = 1 }, { name = "grip", on = "top", uy = "0.004 * t", v = 1 }]
time = { end = 1, steps = 80 })");
  EXPECT_TRUE(run.converged());
  EXPECT_NEAR(measure(run.peak("reaction_grip_y"), "reaction_grip_y"), 20, 0.4);
  EXPECT_LT(run.failure_time("reaction_grip_y"), 0.7);
}

TEST(FailureLoad, AForkWithAnotherToughnessGoesOnFromItsFractureEnergy) {
  Stopwatch stopwatch;
  const auto create = [&](const Overrides& overrides) {
    const Case spec = parse(plate(), with_defaults(overrides));
    return Simulation::create(spec, load_mesh(spec), {}, stopwatch);
  };
  const auto parent = create({});
  parent->advance();
  SavedPart saved = parent->save();
  const auto fork = create({"material.toughness=5.4"});
  fork->load([&](int /*rank*/) { return saved; });
  EXPECT_NEAR(fork->advance().fracture_energy, 0, 0.01 * 2.7 * 0.04);
}

}  // namespace
}  // namespace amrc::test
