// The surfaces of Rankine, of Hoek and Brown and of the user, and strengths that depend on direction.

#include <gmock/gmock.h>

#include "model/general_force.hpp"
#include "support/cases.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

Case graphite(const std::string& keys) {
  return parse(plate(), {"model.length=0.1", "model.calibration=exact",
                         "material.0={young = 9800, poisson = 0.13, toughness = 0.091, " + keys + "}"});
}

Material material_of(const Case& spec) {
  return Material::from(spec.model, spec.materials[0], spec.materials[0].strengths[0], 0.025);
}

constexpr const char* hoek_brown = "surface = 'hoek-brown', tensile_strength = 27, compressive_strength = 77";
constexpr const char* parabola =
    "surface = 'custom', criterion = '(s1 - s3) / (77 * sqrt(1 - s1 * (1 / 27 - 27 / 77^2)))'";

TEST(GeneralSurface, DamageStartsAtTheStrengthsOfEachShape) {
  const auto expect_onsets = [](const std::string& keys, const Vector<4>& strengths) {
    const Material material = material_of(graphite(keys));
    const std::array<Vector<3>, 4> states = {{{-1, 0, 0}, {1, -1, 0}, {1, 1, 0}, {1, 1, 1}}};
    EXPECT_NEAR(material.onset({0, 1, 0}).real, 27, 1e-3) << keys;
    for (std::size_t k = 0; k < states.size(); ++k)
      EXPECT_NEAR(1 / material.onset(states[k]).real, 1 / strengths[k], 1e-5) << keys << k;
  };
  expect_onsets(hoek_brown, {77, 24.63, 27, 30.79});
  expect_onsets("surface = 'rankine', tensile_strength = 27", {1e99, 27, 27, 27});
  expect_onsets(parabola, {77, 21.335, 27, 30.79});  // Hoek and Brown's own, which is not defined beyond its apex
  expect_onsets("surface = 'custom', criterion = 's1 > 27 || s3 < -50'", {50, 27, 27, 27});
}

TEST(GeneralSurface, AKnownSurfaceThatTheUserWritesGetsItsOwnDelta) {
  for (const auto& [name, text] :
       {std::pair{"mohr-coulomb", "s1 / 27 - s3 / 77"},
        {"drucker-prager",
         "(52 * sqrt(((s1 - s2)^2 + (s2 - s3)^2 + (s1 - s3)^2) / 2) + 25 * (s1 + s2 + s3)) / (27 * 77)"}}) {
    const Material own = material_of(graphite(std::string("surface = 'custom', criterion = '") + text + "'"));
    const Material known = material_of(
        graphite(std::string("tensile_strength = 27, compressive_strength = 77, surface = '") + name + "'"));
    EXPECT_NEAR(own.crack.resistance / known.crack.resistance, 1, 1e-3);

    for (const Vector<3>& stress : {Vector<3>{1, 0.37, -0.21}, {0.1, -0.77, -2}, {1, 0.83, 0.55}})
      EXPECT_NEAR(own.onset(stress).real / known.onset(stress).real, 1, 1e-3);
  }
}

TEST(GeneralSurface, OnlyOneThatIsUnlikeThoseOfTheCalibrationIsDoubted) {
  const auto is_doubted = [](const std::string& keys) {
    const Case spec = graphite(keys);
    return has_doubtful_delta(spec.model, spec.materials[0], spec.materials[0].strengths[0]);
  };
  EXPECT_FALSE(is_doubted(hoek_brown));
  EXPECT_FALSE(is_doubted(parabola));
  EXPECT_TRUE(is_doubted("surface = 'custom', criterion = '(s1 - s3) / 27'"));
}

TEST(GeneralSurface, RatiosScaleTheStrengthsAlongTheAxis) {
  const std::string keys = "surface = 'mohr-coulomb', tensile_strength = 3, compressive_strength = 6, axis = [0, 2], ";
  const Material wood = material_of(graphite(keys + "axial_strength_ratio = 9"));
  EXPECT_NEAR(wood.onset({1, 0, 0}).real, 3, 1e-4);
  EXPECT_NEAR(wood.onset({0, 1, 0}).real, 27, 1e-4);
  EXPECT_NEAR(wood.onset({0, -1, 0}).real, 54, 1e-4);
  EXPECT_NEAR(std::get<ExactForce<GeneralSurface>>(wood.force).utilisation(Stress<2>{{{{0, 6}, {6, 0}}}}), 1, 1e-9);
  const Material bedded = material_of(graphite(keys + "axial_strength_ratio = 0.5"));
  EXPECT_NEAR(bedded.onset({0, 1, 0}).real, 1.5, 1e-4);
  EXPECT_NEAR(bedded.onset({0, -1, 0}).real, 6, 1e-4);
}

TEST(GeneralSurface, ItsGradientMatchesFiniteDifferences) {
  for (const std::string keys : {hoek_brown, parabola}) {
    const Case spec = graphite(keys + ", axis = [1, 2], axial_strength_ratio = 3");
    MaterialSpec given = spec.materials[0];
    given.weak_plane = {{0.6, -0.8, 0}, 10, 12};
    const GeneralSurface surface(given, given.strengths[0]);
    const Stress<3> way{{{{0.3, -1, 0.2}, {-1, 0.5, 0.7}, {0.2, 0.7, -0.4}}}};
    for (const double sign : {1, -1}) {
      const Stress<3> stress = sign * Stress<3>{{{{3, 1, 0.4}, {1, -0.7, 2}, {0.4, 2, 1}}}};
      const auto value_at = [&](double step) { return surface.value(Stress<3>(stress).add(step, way)); };
      EXPECT_NEAR(contract(surface.gradient(stress), way), (value_at(1e-6) - value_at(-1e-6)) / 2e-6, 1e-7);
    }
  }
}

TEST(GeneralSurface, ACriterionThatIsNoSurfaceIsRefused) {
  const auto mistake = [](const std::string& keys) { return mistake_in([&] { graphite(keys); }); };
  EXPECT_THAT(mistake("surface = 'custom'"), HasSubstr("criterion: missing"));
  EXPECT_THAT(mistake("surface = 'custom', criterion = '27 - s1'"), HasSubstr("not below 1 under next to no stress"));
  EXPECT_THAT(mistake("surface = 'custom', criterion = '-s3 / 77'"), HasSubstr("never reaches 1 in uniaxial tension"));
  EXPECT_THAT(mistake("surface = 'custom', criterion = 's1 / 27', tensile_strength = 30"),
              HasSubstr("the criterion gives 27"));
  EXPECT_THAT(mistake("surface = 'rankine', criterion = 's1', tensile_strength = 30"),
              HasSubstr("belongs to a surface of your own"));
}

}  // namespace
}  // namespace amrc::test
