#include "support/simulate.hpp"

namespace amrc::test {
namespace {

// Without a notch, each cycle adds W to the history, and damage starts once 2 W is the share f of 3 Gc / (8 eps).
TEST(Fatigue, ASmoothBarLastsAsTheLawSays) {
  const double energy = 210e3 / (1 - 0.3 * 0.3) * 0.0006 * 0.0006 / 2;
  const double threshold = 2.7 / (12 * 0.06);
  const double life = threshold * (2 / std::sqrt(2 * energy / (3 * 2.7 / (8 * 0.06))) - 1) / energy;
  const Solution run = simulate(tired_plate(), {"mesh.notches=[]", "adapt.mode=off", "mesh.size=0.25"});
  const auto first = std::ranges::find_if(run.steps, [](const StepRecord& step) { return step.v_min < 1; });
  ASSERT_NE(first, run.steps.end());
  EXPECT_NEAR(first->time / life, 1.015, 0.016);
  EXPECT_LT(first->step, life / 5);
}

TEST(Fatigue, JumpsAndRemeshingKeepTheLife) {
  const Solution jumped = simulate(tired_plate());
  const Solution solved = simulate(tired_plate(), {"fatigue.jump=false", "output.every=10000"});
  const Solution uniform = simulate(tired_plate(), {"adapt.mode=uniform", "output.every=10000"});
  EXPECT_TRUE(jumped.converged());
  EXPECT_LT(2 * jumped.steps.size(), solved.steps.size());
  EXPECT_NEAR(jumped.last().time / solved.last().time, 1, 0.05);
  EXPECT_NEAR(jumped.last().time / uniform.last().time, 1, 0.05);
  EXPECT_NEAR(measure(jumped.last(), "crack_length"), crack_tip(jumped.frames.back()) - 0.4, 2 * 0.06);
}

}  // namespace
}  // namespace amrc::test
