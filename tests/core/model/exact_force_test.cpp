// The force that gives the whole strength surface.

#include "model/material.hpp"
#include "support/cases.hpp"

namespace amrc::test {
namespace {

Material rock(const std::string& surface, double length, double compressive, bool exact = true) {
  return Material::from(
      {.plane = {Plane::strain}, .fracture = Fracture::strength_surface, .length = {length}, .exact = {exact}},
      {.young = 30e3, .poisson = 0.2, .toughness = 0.08, .surface = surface},
      {10, StressState::compression, compressive}, length / 4);
}

TEST(ExactForce, DamageStartsOnTheSurfaceAtAnyLength) {
  for (const double length : {0.9, 9.0, 13.5})  // the material's own is 9
    for (const double compressive : {20.0, 250.0}) {
      const double sum = 10 + compressive;
      const auto real = [&](const char* surface, const Vector<3>& stress) {
        return rock(surface, length, compressive).onset(stress).real;
      };
      for (const char* surface : {"drucker-prager", "mohr-coulomb"}) {
        EXPECT_NEAR(real(surface, {1, 0, 0}), 10, 1e-4);
        EXPECT_NEAR(real(surface, {-1, 0, 0}), compressive, 1e-4);
      }
      EXPECT_NEAR(real("drucker-prager", {1, -1, 0}), 20 * compressive / (std::sqrt(3) * sum), 1e-4);
      EXPECT_NEAR(real("drucker-prager", {1, 1, 0}), 20 * compressive / (3 * compressive - 10), 1e-4);
      EXPECT_NEAR(real("mohr-coulomb", {1, -1, 0}), 10 * compressive / sum, 1e-4);
      EXPECT_NEAR(real("mohr-coulomb", {1, 1, 0}), 10, 1e-4);
    }
  const Onset published = rock("drucker-prager", 9, 30, false).onset({-1, 0, 0});
  EXPECT_NEAR(published.given, 30, 1e-4);
  EXPECT_LT(published.real, 20);
}

TEST(ExactForce, ItsSlopeMatchesFiniteDifferences) {
  const Material material = rock("drucker-prager", 3, 40);
  const auto& solid = std::get<LinearElastic>(material.solid);
  const auto& force = std::get<ExactForce<DruckerPrager>>(material.force);
  for (const double sign : {1e-4, -1e-4}) {
    const Gradient<2> gradient = sign * Gradient<2>{{{{3, 1}, {-0.4, 0.7}}}};
    const Gradient<2> way{{{{0.3, -1}, {0.2, 0.5}}}};
    const auto term_at = [&](double step) {
      const Response<2> state = solid.driving<2>({Gradient<2>(gradient).add(step, way)});
      return force.drive(state.stress, state.energy, sign > 0).strength;
    };
    EXPECT_NEAR(contract(solid.strength_slope<2>({gradient}, force), way), (term_at(1e-9) - term_at(-1e-9)) / 2e-9,
                1e-5);
  }
}

}  // namespace
}  // namespace amrc::test
