// The cohesive model, against the softening laws that it stands for.
#include <gmock/gmock.h>

#include "model/cohesive_force.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

TEST(Softening, SlopesMatchFiniteDifferences) {
  constexpr double step = 1e-6;
  for (const Softening shape : {Softening::linear, Softening::exponential, Softening::cornelissen, Softening::bilinear})
    for (const double v : {0.1, 0.5, 0.99}) {
      const SofteningLaw law = SofteningLaw::of(shape, 40);
      const auto [first, second] = law.slopes(v);
      EXPECT_NEAR((law.value(v + step) - law.value(v - step)) / (2 * step * first), 1, 1e-6);
      EXPECT_NEAR((law.slopes(v + step)[0] - law.slopes(v - step)[0]) / (2 * step * second), 1, 1e-5);
    }
}

TEST(CohesiveForce, MeetsBothStrengthsAndHasItsSlope) {
  const CohesiveForce mises{2, 3, 10};
  EXPECT_NEAR(mises.utilisation(Stress<3>{{{{3, 0, 0}}}}), 1, 1e-12);
  EXPECT_NEAR(mises.utilisation(Stress<3>{{{{-30, 0, 0}}}}), 1, 1e-12);
  const Stress<3> stress{{{{2, 1, 0}, {1, -4, 0.5}, {0, 0.5, 1}}}};
  const Stress<3> change{{{{1, 0.3, 0.2}, {0.3, 2, -1}, {0.2, -1, 0.5}}}};
  for (const CohesiveForce& force : {mises, CohesiveForce{2, 3, 0}}) {
    const auto drive = [&](double step) { return force.drive(Stress<3>(stress).add(step, change), 0, true).elastic; };
    EXPECT_NEAR(contract(force.slope(stress, 0).by_stress, change), (drive(1e-6) - drive(-1e-6)) / 2e-6, 1e-7);
  }
}

/// In N and m. The strength dips in the middle, so that the crack has one place. Gc / ft is 1e-4 / 3.
constexpr const char* bar = R"toml(mesh = { shape = "rectangle", from = [-0.01, 0], to = [0.01, 0.002] }
model = { plane = "stress", fracture = "cohesive", length = 0.002 }
material = [{ young = 30e9, poisson = 0.2, toughness = 100, tensile_strength = "3e6 * (1 + 0.02 * min(abs(x) / 0.004, 1)^4)" }]
boundary = [{ on = "left", ux = 0 }, { at = [-0.01, 0], uy = 0 }, { name = "end", on = "right", ux = "t" }]
adapt = { h_min = 0.00025 }
time = { stages = [{ end = 1.99e-6, steps = 1 }, { end = 2.1e-6, steps = 4 }, { end = 1e-4, steps = 50 }] })toml";

/// In units of Gc / ft, where the traction has fallen to a fraction of the strength.
double opening_at(const Solution& run, double fraction) {
  const auto traction = [](const StepRecord& step) { return measure(step, "reaction_end_x") / (0.002 * 3e6); };
  const auto after = std::find_if(run.steps.begin() + 5, run.steps.end(),
                                  [&](const StepRecord& step) { return traction(step) < fraction; });
  if (after == run.steps.end()) return 0;
  const double time = std::lerp(after[-1].time, after->time,
                                (fraction - traction(after[-1])) / (traction(*after) - traction(after[-1])));
  return (time - 2e-6 * fraction) / (1e-4 / 3);
}

/// The openings are the quadrature of the model's own profile, on no mesh.
TEST(CohesiveBar, PeaksAtItsStrengthAndSoftensByEachLaw) {
  const std::map<std::string, Vector<4>> openings = {{"linear", {0.5, 1, 1.5, 1.8}},
                                                     {"exponential", {0.288, 0.692, 1.377, 2.281}},
                                                     {"cornelissen", {0.229, 0.613, 1.411, 2.569}},
                                                     {"bilinear", {0.352, 0.770, 1.436, 2.252}}};
  constexpr Vector<4> fractions = {0.75, 0.5, 0.25, 0.1};
  for (const auto& [law, expected] : openings) {
    const Solution run = simulate(bar, with_defaults({"material.softening=" + law}));
    EXPECT_TRUE(run.converged());
    EXPECT_NEAR(measure(run.peak("reaction_end_x"), "reaction_end_x") / 6000, 1, 0.01) << law;
    for (std::size_t k = 0; k < fractions.size(); ++k)
      EXPECT_NEAR(opening_at(run, fractions[k]) / expected[k], 1, 0.03) << law << " at " << fractions[k];
  }
}

TEST(CohesiveBar, UnloadsAlongItsSecantAndIsCoarsenedOnlyOnceItIsBroken) {
  const Solution run = simulate(
      bar,
      with_defaults({"material.softening=linear",
                     "table=[{name = 'pull', points = [[0, 0], [1, 2e-6], [2, 3e-5], [3, 0], [4, 3e-5], [5, 2e-4]]}]",
                     "boundary.end.ux=pull(t)", "time={end = 5, steps = 50}"}));
  const auto force = [&](int step) { return measure(run.steps[step - 1], "reaction_end_x"); };
  EXPECT_NEAR(force(25) / force(20), 0.5, 1e-3);
  EXPECT_NEAR(force(40) / force(20), 1, 1e-3);
  EXPECT_LT(force(50), 6);
  EXPECT_LT(run.last().cells, run.steps[29].cells / 4);
  EXPECT_NEAR(run.last().fracture_energy / (100 * 0.002), 1, 0.04);
}

TEST(Cohesive, ATooLargeLengthIsRefusedAndAnotherModelPointsToIt) {
  EXPECT_THAT(mistake_in([] { simulate(bar, {"material.toughness=0.5"}); }),
              testing::HasSubstr("too large for the cohesive law"));
  const Solution run = simulate(
      bar, {"model.fracture=drucker-prager", "material.compressive_strength=30e6", "time={end = 1e-7, steps = 1}"});
  EXPECT_THAT(run.warnings, testing::Contains(testing::Field(&Mistake::remedy, testing::HasSubstr("cohesive"))));
}

}  // namespace
}  // namespace amrc::test
