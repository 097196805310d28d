// The elastic field on coarse meshes, against closed forms.

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// Length 10, depth 1, E = 1000, and a shear of 0.001 at its end.
std::string cantilever() {
  return R"(mesh = { shape = "rectangle", from = [0, 0], to = [10, 1], size = 0.7 }
model = { plane = "stress", fracture = "none" }
material = [{ young = 1000, poisson = 0.3 }]
boundary = [{ on = "left", ux = 0, uy = 0 }, { on = "right", traction = [0, 0.001] }]
probe = [{ name = "end", at = [10, 0.5] }]
time = { end = 1, steps = 1 }
)";
}

double deflection(const Overrides& overrides) {
  return measure(simulate(cantilever(), overrides).last(), "probe_end_uy");
}

TEST(Accuracy, ACoarseBeamBendsAsTimoshenkoSays) {
  constexpr double exact = 0.004 * (1 + 0.78 / 100);
  EXPECT_LT(deflection({}), 0.7 * exact);
  EXPECT_LT(deflection({"adapt.accuracy=0.02", "adapt.mode=off"}), 0.7 * exact);
  EXPECT_NEAR(deflection(with_defaults()) / exact, 1, 0.02);
  EXPECT_NEAR(deflection(with_defaults({"model={plane = 'stress', fracture = 'at1', length = 0.05}",
                                        "material.toughness=1", "mesh.fit=false"})) /
                  exact,
              1, 0.025);
}

TEST(Accuracy, RefinementCanBeStoppedAndGoesOnFromItsCheckpoint) {
  struct Stopper final : Monitor {
    bool hear(const SweepProgress& /*progress*/) override { return true; }
    bool attend(const SweepProgress& /*progress*/) override { return false; }
  } stopper;
  const Case spec = parse(cantilever(), with_defaults());
  Stopwatch stopwatch;
  const auto first = Simulation::create(spec, load_mesh(spec), {}, stopwatch);
  ASSERT_FALSE(first->advance(stopper));
  const auto second = Simulation::create(spec, load_mesh(spec), {}, stopwatch);
  second->load([&](int /*rank*/) { return first->save(); });
  EXPECT_NEAR(measure(second->advance(), "probe_end_uy") / deflection(with_defaults()), 1, 1e-9);
}

TEST(Accuracy, NearlyIncompressibleMaterialDoesNotLock) {
  const Overrides rubbery = {"model={plane = 'strain', fracture = 'at1', length = 0.1}", "mesh.size=0.1",
                             "material.poisson=0.499", "material.toughness=1000"};
  const Solution locked = simulate(cantilever(), rubbery);
  EXPECT_LT(measure(locked.last(), "probe_end_uy"), 0.002);
  ASSERT_EQ(locked.warnings.size(), 1);
  EXPECT_THAT(locked.warnings[0].problem, testing::HasSubstr("locks"));
  EXPECT_NEAR(deflection(with_defaults(rubbery)) / 0.003, 1, 0.03);
}

TEST(Accuracy, AUniformFieldKeepsItsMesh) {
  const std::string pulled = block(rollers() + "[[boundary]]\non = 'top'\nuy = '0.01 * t'");
  EXPECT_EQ(simulate(pulled, with_defaults()).last().cells, simulate(pulled).last().cells);
}

TEST(Accuracy, ALayerThinnerThanTheCellsIsReported) {
  const auto warnings = [](const std::string& where) {
    return simulate(block(rollers() + "[[material]]\nyoung = 1\npoisson = 0\nwhere = '" + where + "'")).warnings;
  };
  ASSERT_EQ(warnings("abs(x - 1) < 0.03").size(), 1);
  EXPECT_THAT(warnings("abs(x - 1) < 0.03")[0].problem, testing::HasSubstr("as thin as the base cells"));
  EXPECT_THAT(warnings("abs(x - 1) < 0.4"), testing::IsEmpty());
}

}  // namespace
}  // namespace amrc::test
