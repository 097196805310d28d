// Weight, thickness, gauges and loads on cracks, against closed forms.
#include <gmock/gmock.h>

#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// Concrete, in N, m and kg. The column is 30 high and 2 wide.
constexpr const char* column = R"(mesh = { shape = "rectangle", from = [0, 0], to = [2, 30], size = 0.5 }
model = { plane = "stress", fracture = "none", gravity = [0, -9.81], thickness = 3 }
material = [{ young = 30e9, poisson = 0, density = 2400 }]
boundary = [{ name = "foot", on = "bottom", ux = 0, uy = 0 }, { name = "head", on = "top", pressure = 0 }]
gauge = [{ name = "lower", from = [1, 0], to = [1, 15] }]
time = { end = 1, steps = 1 })";

constexpr double unit_weight = 2400 * 9.81;
constexpr double settlement = unit_weight * 30 * 30 / (2 * 30e9);

void expect_column(const Overrides& overrides, double area) {
  const StepRecord step = simulate(column, overrides).last();
  EXPECT_NEAR(measure(step, "reaction_foot_y") / (unit_weight * 30 * area), 1, 1e-6);
  EXPECT_NEAR(measure(step, "displacement_head_y") / -settlement, 1, 5e-3);
  EXPECT_NEAR(measure(step, "gauge_lower") / (-0.75 * settlement), 1, 5e-3);
  EXPECT_NEAR(step.elastic_energy / (unit_weight * 30 * area * settlement / 3), 1, 5e-3);
  EXPECT_NEAR(step.external_work / step.elastic_energy, 1, 1e-6);
}

TEST(Weight, AColumnSettlesAsItsClosedFormSays) {
  expect_column({}, 6);
  expect_column({"model={plane = 'axisymmetric', fracture = 'none', gravity = [0, -9.81]}"}, 4 * std::numbers::pi);
  expect_column({"model={fracture = 'none'}", "material.body_force=[0, '-2400 * 9.81', 0]", "boundary.foot.uz=0",
                 "mesh={shape = 'box', from = [0, 0, 0], to = [2, 30, 1], size = 0.5}",
                 "gauge.0={name = 'lower', from = [1, 0, 0.5], to = [1, 15, 0.5]}"},
                2);
}

TEST(Weight, ACantileverSagsAsTimoshenkoSays) {
  const StepRecord step = simulate(column, with_defaults({"model.gravity=[9.81, 0]"})).last();
  const double sag = unit_weight * 30 * 30 / 30e9 * (1.5 * 15 * 15 + 1.2);
  EXPECT_NEAR(measure(step, "displacement_head_x") / sag, 1, 0.025);
}

TEST(Weight, DoesNotPullBrokenNodesOutOfACrack) {
  const Overrides held = {"boundary.3={on = 'top', ux = 0}", "material.density=1"};
  Overrides heavy = held;
  heavy.emplace_back("model.gravity=[0, -1]");
  const Solution with = simulate(plate(), heavy);
  const Solution without = simulate(plate(), held);
  EXPECT_TRUE(with.converged());
  EXPECT_EQ(with.failure_time("reaction_top_y"), without.failure_time("reaction_top_y"));
  EXPECT_NEAR(measure(with.last(), "reaction_top_y"), 0.5, 0.1);  // the upper half hangs there
  EXPECT_LT(with.last().elastic_energy, 1e-4);
}

TEST(Thickness, ScalesForcesAndEnergiesAndNothingElse) {
  const Solution thin = simulate(plate());
  const Solution thick = simulate(plate(), {"model.thickness=40"});
  EXPECT_DOUBLE_EQ(thick.last().fracture_energy, 40 * thin.last().fracture_energy);
  for (const char* name : {"reaction_top_y", "dissipated_energy"})
    EXPECT_DOUBLE_EQ(measure(thick.peak(name), name), 40 * measure(thin.peak(name), name));
  EXPECT_EQ(measure(thick.last(), "crack_length"), measure(thin.last(), "crack_length"));
  EXPECT_NEAR(measure(thin.last(), "crack_length"), 0.5, 0.06);
}

TEST(Thickness, APointForceActsOnAllOfIt) {
  const StepRecord step =
      simulate(column, {"model.gravity=[0, 0]", "boundary.1={name = 'head', at = [1, 30], force = [0, -6e6]}"}).last();
  EXPECT_NEAR(measure(step, "reaction_head_y"), -6e6, 1);
  EXPECT_NEAR(measure(step, "gauge_lower") / (-1e6 * 15 / 30e9), 1, 1e-4);
}

TEST(Gauge, MistakesAreNamed) {
  const auto mistake = [](const char* setting) { return mistake_in([&] { simulate(column, {setting}); }); };
  EXPECT_THAT(mistake("gauge.0.to=[1, 40]"), testing::HasSubstr("this point is outside the body"));
  EXPECT_THAT(mistake("gauge.0.to=[1, 0]"), testing::HasSubstr("the same point"));
  EXPECT_THAT(mistake("model.plane=axisymmetric"), testing::HasSubstr("belongs to plane stress"));
  EXPECT_THAT(mistake("material.0={young = 1, poisson = 0}"), testing::HasSubstr("gravity needs it"));
}

TEST(Pressure, OnASlitUpToItsTipIsWarnedOf) {
  const Solution run =
      simulate(plate(), with_defaults({"boundary.3={on = 'notches', pressure = 't'}", "time={end = 0.01, steps = 1}"}));
  ASSERT_EQ(run.warnings.size(), 1);
  EXPECT_THAT(run.warnings[0].text(), testing::HasSubstr("up to its tip"));
}

}  // namespace
}  // namespace amrc::test
