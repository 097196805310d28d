#include "stepping/step_control.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

namespace amrc {
namespace {

/// The accepted times for a fracture energy that is a known function of time.
std::vector<double> times(bool adaptive, double (*energy)(double)) {
  StepControl control({.time = {.end = 1, .stages = {{1, 10}}, .adaptive = adaptive}}, 0.01);
  std::vector<double> accepted;
  while (!control.finished()) {
    const double growth = energy(control.next_time()) - energy(control.time());
    if (growth > control.allowed_growth()) {
      control.reject();
    } else {
      control.accept(growth);
      accepted.push_back(control.time());
    }
  }
  return accepted;
}

double jump(double time) { return time > 0.333 ? 1 : 0; }

TEST(StepControl, FixedStepsIgnoreAJump) { EXPECT_EQ(times(false, jump).size(), 10); }

TEST(StepControl, AJumpIsBracketedByTheShortestStep) {
  const std::vector<double> accepted = times(true, jump);
  const auto after = std::ranges::upper_bound(accepted, 0.333);
  EXPECT_NEAR(after[0] - after[-1], 0.1 / 16, 1e-12);
  EXPECT_NEAR(accepted.end()[-2], 0.9, 1e-12);
  EXPECT_EQ(accepted.back(), 1);
}

TEST(StepControl, SteadyGrowthReturnsToTheInitialStep) {
  const std::vector<double> accepted = times(true, [](double time) { return 5 * std::max(time - 0.3, 0.0); });
  EXPECT_GT(accepted.size(), 10);
  EXPECT_NEAR(accepted.end()[-3], 0.8, 1e-12);
}

TEST(StepControl, AFixedStepThatIsCutRecoversAndEndsOnItsTime) {
  StepControl control({.time = {.end = 1, .stages = {{1, 2}}}}, 0.01);
  while (control.reject()) continue;
  EXPECT_EQ(control.next_time(), 0.5 / 1024);
  int steps = 0;
  for (; control.time() < 0.5; ++steps) control.accept(1);
  EXPECT_EQ(control.time(), 0.5);
  EXPECT_EQ(steps, 11);
}

}  // namespace
}  // namespace amrc
