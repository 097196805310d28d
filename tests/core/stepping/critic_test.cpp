// What a run says of itself.

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

std::string warnings_of(const std::string& text, const Overrides& overrides) {
  std::string all;
  for (const Mistake& warning : simulate(text, with_defaults(overrides)).warnings) all += warning.text() + '\n';
  return all;
}

TEST(Critic, ALoadPointThatTearsOutIsNamedAndCanBeProtected) {
  EXPECT_THAT(warnings_of(bend_bar(), {"model.fracture=at1"}),
              HasSubstr("boundary[0]: at t = 0.35 this point has torn out"));
  EXPECT_EQ(warnings_of(bend_bar(),
                        {"model.fracture=at1", "boundary.0.protect=2", "boundary.1.protect=2", "boundary.2.protect=2"}),
            "");
}

TEST(Critic, ALoadedPieceThatHasComeLooseFailsTheRun) {
  EXPECT_THAT([] { simulate(plate(), {"boundary.3={on = 'top', traction = [0.05, 0]}"}); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("broke apart")));
}

TEST(Critic, StepsThatMissThePeakAreNamed) {
  EXPECT_THAT(warnings_of(plate(), {"time.steps=1"}), HasSubstr("broke in the first step"));
  EXPECT_THAT(warnings_of(plate(), {"time.steps=7"}), HasSubstr("above the recorded peak"));
  EXPECT_EQ(warnings_of(plate(), {}), "");
}

TEST(Critic, AStrengthThatThePublishedModelMissesIsNamed) {
  const std::string pressed = block(rollers() + "[[boundary]]\nname = 'top'\non = 'top'\nuy = '-t'");
  Overrides pmma = {
      "model={plane = 'stress', length = 0.18}", "time={end = 0.07, steps = 14}",
      "material=[{young = 3000, poisson = 0.35, toughness = 0.4, tensile_strength = 50, compressive_strength = 150}]"};
  EXPECT_THAT(warnings_of(pressed, pmma), HasSubstr("the material is intact at 1"));
  pmma.emplace_back("model.calibration=exact");
  EXPECT_NEAR(measure(simulate(pressed, pmma).last(), "reaction_top_y"), -2 * 150, 1);
}

TEST(Critic, LargeStrainsAreNamed) {
  const std::string pulled = block(rollers() + "[[boundary]]\non = 'top'\nuy = '0.05 * t'");
  EXPECT_EQ(warnings_of(pulled, {}), "");
  EXPECT_THAT(warnings_of(pulled, {"time.end=10"}), HasSubstr("far from small"));
}

TEST(Critic, DamageThatHealsIsNamed) {
  const Overrides concrete = {"material.tensile_strength=5", "material.compressive_strength=100", "model.length=0.36",
                              "boundary.0.uy=-0.3 * (1 - abs(t - 1))", "time={end = 2, steps = 8}"};
  EXPECT_THAT(warnings_of(bend_bar(), concrete), HasSubstr("damage has healed"));
}

TEST(Critic, ASteeredValueIsWarnedOfLikeAGivenOne) {
  const Case spec = parse(plate());
  Stopwatch stopwatch;
  const auto simulation = Simulation::create(spec, load_mesh(spec), {}, stopwatch);
  simulation->steer({"adapt.radius", 0.1});
  simulation->steer({"adapt.theta", 0.2});
  ASSERT_EQ(simulation->warnings().size(), 1);
  EXPECT_THAT(simulation->warnings()[0].problem, HasSubstr("narrower than a crack"));
}

// Nothing is dissipated before a crack, whether the energy comes from a support, from motion or from heat.
TEST(DissipatedEnergy, IsNoneWithoutDamage) {
  for (const std::string& text : {plate(), wave_plate(), quenched_plate()}) {
    const Solution run = simulate(text, {"model.fracture=at1", "material.toughness=1e9", "time.alpha=0"});
    EXPECT_NEAR(measure(run.last(), "dissipated_energy"), 0, 0.02 * run.last().elastic_energy);
  }
}

TEST(DissipatedEnergy, IsGcTimesTheLengthOfAStableCrack) {
  const Solution run = simulate(bend_bar(), with_defaults({"model.calibration=exact", "time={end = 2, steps = 400}"}));
  double tip = 0;
  const Frame& frame = run.frames.back();
  for (std::size_t node = 0; node < frame.phase_field().size(); ++node)
    if (frame.phase_field()[node] < 0.05) tip = std::max(tip, frame.points[3 * node + 1]);
  EXPECT_NEAR(measure(run.last(), "dissipated_energy") / (0.4 * (tip - 3)), 1, 0.1);
}

}  // namespace
}  // namespace amrc::test
