#include <gtest/gtest.h>

#include "support/materials.hpp"

namespace amrc {
namespace {

constexpr Strength strength{27, StressState::hydrostatic, 27.72};

MaterialSpec graphite() { return {.young = 9800, .poisson = 0.13, .toughness = 0.091125, .surface = "drucker-prager"}; }

Material graphite_law(double length, double cell_size) {
  return Material::from({.fracture = Fracture::strength_surface, .length = {length}}, graphite(), strength, cell_size);
}

/// The indicator under principal stresses, with the energy from Hooke's law in its compliance form.
double indicator(const Material& law, const Vector<3>& s) {
  const MaterialSpec m = graphite();
  const double energy = (dot(s, s) - 2 * m.poisson * (s[0] * s[1] + s[1] * s[2] + s[0] * s[2])) / (2 * m.young);
  const Stress<3> stress{.tensor = {{{s[0], 0, 0}, {0, s[1], 0}, {0, 0, s[2]}}}};
  return law.crack.indicator(std::visit(
      [&](const auto& force) { return force.drive(stress, energy, force.energy_drives(stress)); }, law.force));
}

TEST(StrengthSurface, CoefficientsMatchThePapersFormulasEvaluatedSeparately) {
  const Material law = graphite_law(0.175, 0.175 / 4);
  EXPECT_NEAR(law.crack.resistance, 0.24799, 1e-5);
  EXPECT_NEAR(cone_of(law).beta1, 8.8889e-4, 1e-7);
  EXPECT_NEAR(cone_of(law).beta2, 9.5967e-3, 1e-6);
  EXPECT_NEAR(law.crack.diffusivity, 0.75 * 0.175 * 1.2700 * 0.091125, 1e-5);
}

TEST(StrengthSurface, PassesThroughTheGivenStrengths) {
  const Material law = graphite_law(0.175, 0.175 / 4);
  EXPECT_EQ(indicator(law, {0, 0, 0}), -1);
  EXPECT_NEAR(indicator(law, {27, 0, 0}), 0, 1e-12);
  EXPECT_NEAR(indicator(law, {27.72, 27.72, 27.72}), 0, 1e-12);
  // The rest of the cone is reached as the length goes to zero.
  const Material sharp = graphite_law(1e-6, 0);
  EXPECT_NEAR(indicator(sharp, {-77, 0, 0}), 0, 1e-4);
  EXPECT_NEAR(indicator(sharp, {23.083, -23.083, 0}), 0, 1e-4);
}

TEST(StrengthSurface, At1StartsAtItsClassicalStressInTensionAndCompression) {
  const double critical = std::sqrt(3 * 0.091125 * 9800 / (8 * 0.175));
  for (const double sign : {1, -1})
    EXPECT_NEAR(indicator({.crack = CrackModel::at1(0.091125, 0.175)}, {sign * critical, 0, 0}), 0, 1e-12);
}

template <std::size_t Dim>
void check_slope(std::optional<Plane> plane) {
  const Material law = graphite_law(0.175, 0.04);
  const Elasticity elasticity = Elasticity::from(9800, 0.3, plane);
  Matrix<Dim> gradient{};
  for (std::size_t k = 0; k < Dim * Dim; ++k) gradient[k / Dim][k % Dim] = 1e-3 * std::sin(1 + 2.0 * double(k));
  const auto& force = std::get<SurfaceForce<DruckerPrager>>(law.force);
  const Matrix<Dim> slope = LinearElastic{elasticity}.strength_slope<Dim>({{gradient}}, force).tensor;
  for (std::size_t k = 0; k < Dim * Dim; ++k) {
    const auto shifted = [&](double by) {
      Matrix<Dim> moved = gradient;
      moved[k / Dim][k % Dim] += by;
      return force.drive(elasticity.stress<Dim>({moved}), 0, true).strength;
    };
    EXPECT_NEAR(slope[k / Dim][k % Dim], (shifted(1e-8) - shifted(-1e-8)) / 2e-8, 1e-5);
  }
}

TEST(StrengthSurface, SlopeMatchesFiniteDifferences) {
  check_slope<2>(Plane::stress);
  check_slope<2>(Plane::strain);
  check_slope<3>(std::nullopt);
}

}  // namespace
}  // namespace amrc
