// Control by a gauge and by dissipation, against the snap-back of a strip with an edge crack.
#include <gmock/gmock.h>

#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

// As in pinned_strip.
constexpr double width = 10;
constexpr double length = 80;
constexpr double young = 3000;
constexpr double toughness = 0.3;

/// K over the stress, by Tada's formula.
double intensity(double crack) {
  const double angle = std::numbers::pi * crack / (2 * width);
  return std::sqrt(2 * width * std::tan(angle)) *
         (0.752 + 2.02 * crack / width + 0.37 * std::pow(1 - std::sin(angle), 3)) / std::cos(angle);
}

/// The strip's elongation while its crack grows under this stress.
double griffith_elongation(double stress) {
  constexpr double growth = 1e-3;
  double compliance = length / young;
  for (double crack = growth / 2; stress * intensity(crack) < std::sqrt(young * toughness); crack += growth)
    compliance += 2 * std::pow(intensity(crack), 2) * growth / (young * width);
  return stress * compliance;
}

/// Returns the number of steps that it has compared.
int expect_griffith(const Solution& run) {
  EXPECT_TRUE(run.converged());
  const StepRecord& peak = run.peak("reaction_top_y");
  int compared = 0;
  for (const StepRecord& step : run.steps) {
    const double stress = measure(step, "reaction_top_y") / width;
    if (step.step <= peak.step || stress > 0.8 * measure(peak, "reaction_top_y") / width) continue;
    const double elongation = measure(step, "displacement_top_y");
    EXPECT_LT(elongation, measure(peak, "displacement_top_y"));
    EXPECT_NEAR(elongation / griffith_elongation(stress), 1, 0.02) << "in step " << step.step;
    ++compared;
  }
  return compared;
}

TEST(Control, AGaugeFollowsTheSnapBack) {
  const Solution run = simulate(pinned_strip(), with_defaults());
  EXPECT_GT(expect_griffith(run), 3);
  for (const StepRecord& step : run.steps) EXPECT_NEAR(measure(step, "gauge_mouth"), 0.1 * step.time, 1e-9);
}

TEST(Control, AForcePassesItsPeakByDissipation) {
  const Solution run =
      simulate(pinned_strip(),
               with_defaults({"boundary.top={name = 'top', on = 'top', rigid = true, ux = 0, force = [0, 'factor']}",
                              "control={dissipation = 0.2}", "time.steps=14"}));
  EXPECT_GT(expect_griffith(run), 3);
  EXPECT_NEAR(measure(run.last(), "load_factor") / measure(run.last(), "reaction_top_y"), 1, 1e-5);
  const StepRecord& before = run.steps[run.steps.size() - 2];
  EXPECT_NEAR(measure(run.last(), "dissipated_energy") - measure(before, "dissipated_energy"), 0.2, 0.02);
}

TEST(Control, MistakesAreNamed) {
  const auto mistake = [](const Overrides& changes) { return mistake_in([&] { simulate(pinned_strip(), changes); }); };
  EXPECT_THAT(mistake({"boundary.top.uy=t"}), HasSubstr("no load uses the variable factor"));
  EXPECT_THAT(mistake({"boundary.top.uy=factor^2"}), HasSubstr("not linear in factor"));
  EXPECT_THAT(mistake({"control.gauge=other"}), HasSubstr("no gauge has this name"));
}

TEST(Control, AGaugeThatTheLoadCannotMoveEndsTheRun) {
  EXPECT_THROW(simulate(pinned_strip(), {"gauge.0={name = 'mouth', from = [1, 40], to = [9, 40]}", "mesh.size=5",
                                         "model.fracture=none"}),
               std::runtime_error);
}

}  // namespace
}  // namespace amrc::test
