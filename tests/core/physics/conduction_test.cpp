#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// A slab of thickness 2, with a diffusivity of 1 unless it is overridden.
Solution heat_slab(const std::string& boundaries, Overrides overrides) {
  overrides.insert(overrides.begin(),
                   {"mesh.to=[2, 0.2]", "mesh.size=0.05", "material.density=2", "material.specific_heat=1.5",
                    "material.conductivity=3", "material.expansion=1e-3", "initial.temperature=100",
                    "probe=[{name = 'face', at = [0, 0.1]}, {name = 'middle', at = [1, 0.1]}]"});
  return simulate(block(rollers() + boundaries), overrides);
}

/// The share of its excess temperature that a slab keeps at a distance from its insulated side, in its thickness.
double series(double biot, double fourier, double distance) {
  double sum = 0;
  for (int n = 0; n < 20; ++n) {
    double root = n * std::numbers::pi + 1;  // of root tan(root) = biot
    for (int iteration = 0; iteration < 100; ++iteration) root = n * std::numbers::pi + std::atan(biot / root);
    sum += 4 * std::sin(root) / (2 * root + std::sin(2 * root)) * std::exp(-root * root * fourier) *
           std::cos(root * distance);
  }
  return sum;
}

TEST(Heat, ASlabCoolsByConvectionAsTheSeriesSays) {
  const Solution run =
      heat_slab("[[boundary]]\non = 'left'\nconvection = {coefficient = 7.5, ambient = 20}", {"time.steps=500"});
  for (const int step : {100, 500}) {
    const StepRecord& record = run.steps[step - 1];
    EXPECT_NEAR(measure(record, "probe_face_temperature"), 20 + 80 * series(5, record.time / 4, 1), 0.1);
    EXPECT_NEAR(measure(record, "probe_middle_temperature"), 20 + 80 * series(5, record.time / 4, 0.5), 0.1);
  }
}

// With k = T, the steady T^2 / 2 is linear in x, and its slope is the flux.
TEST(Heat, TheSteadyStateWithAVaryingConductivityIsKirchhoffs) {
  const Solution run =
      heat_slab("[[boundary]]\non = 'right'\ntemperature = 10\n[[boundary]]\non = 'left'\nheat_flux = 200",
                {"material.conductivity=T", "time.end=100", "time.steps=20"});
  EXPECT_NEAR(measure(run.last(), "probe_face_temperature"), 30, 0.02);
  EXPECT_NEAR(measure(run.last(), "probe_middle_temperature"), std::sqrt(500), 0.02);
}

TEST(Heat, AHeldBarPushesWithItsThermalStress) {
  // The source warms it by 10.
  const auto force = [](const std::string& plane) {
    return measure(
        heat_slab("[[boundary]]\non = 'right'\nux = 0", {"material.heat_source=30", "model.plane=" + plane}).last(),
        "reaction_left_x");
  };
  EXPECT_NEAR(force("stress"), 100 * 1e-2 * 0.2, 1e-7);
  EXPECT_NEAR(force("strain"), 100 * 1e-2 * 0.2 / (1 - 0.25), 1e-7);
}

TEST(Heat, AQuenchedEdgeCracksAtItsStrength) {
  const Solution run = simulate(quenched_plate());
  EXPECT_TRUE(run.converged());
  // The stress on the edge is E alpha times its drop below the plate's mean, less a little bending.
  const auto first = std::ranges::find_if(run.steps, [](const StepRecord& step) { return step.v_min < 1; });
  ASSERT_NE(first, run.steps.end());
  EXPECT_GT(370e3 * 7.5e-6 * (600 - measure(*first, "probe_edge_temperature")), 240);
  EXPECT_LT(370e3 * 7.5e-6 * (600 - measure(first[-1], "probe_edge_temperature")), 1.5 * 240);
  EXPECT_LT(run.last().v_min, 0.01);
}

}  // namespace
}  // namespace amrc::test
