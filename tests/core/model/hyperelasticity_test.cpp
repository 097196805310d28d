#include "model/hyperelasticity.hpp"

#include <gtest/gtest.h>

#include <random>

#include "linear/dense.hpp"
#include "model/material.hpp"
#include "support/materials.hpp"

namespace amrc {
namespace {

constexpr std::array<EnergyTerm, 2> two_terms = {{{0.4, 1.3}, {0.12, -2}}};

/// A node whose shape function has the gradient `slope` moves in one direction.
template <std::size_t Dim>
Gradient<Dim> mode(std::size_t direction, const Vector<Dim>& slope, double hoop) {
  Gradient<Dim> gradient{.out_of_plane = direction == 0 ? hoop : 0};
  gradient.tensor[direction] = slope;
  return gradient;
}

/// Along the column of an entry of the gradient.
template <std::size_t Dim>
Vector<Dim> axis(std::size_t entry) {
  Vector<Dim> unit{};
  unit[entry % Dim] = 1;
  return unit;
}

template <std::size_t Dim>
void expect_derivatives(bool plane_stress, double hoop = 0) {
  const Hyperelasticity law{two_terms, 0.52, 5, plane_stress};
  Gradient<Dim> large{.out_of_plane = hoop / 3};
  for (std::size_t k = 0; k < Dim * Dim; ++k) large.tensor[k / Dim][k % Dim] = 0.3 * std::sin(1 + 2.0 * double(k));
  const Deformation<Dim> at(law, large);
  for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
    const Gradient<Dim> change = mode(entry / Dim, axis<Dim>(entry), hoop);
    const auto shifted = [&](double by) { return Deformation<Dim>(law, (by * change).add(1, large)); };
    EXPECT_NEAR(contract(at.nominal_stress(), change), (shifted(1e-5).energy() - shifted(-1e-5).energy()) / 2e-5, 1e-7);
    for (std::size_t other = 0; other < Dim * Dim; ++other) {
      const auto force = [&](double by) {
        return contract(shifted(by).nominal_stress(), mode(other / Dim, axis<Dim>(other), 2 * hoop));
      };
      EXPECT_NEAR(at.tangent(axis<Dim>(other), axis<Dim>(entry), {2 * hoop, hoop})[other / Dim][entry / Dim],
                  (force(1e-5) - force(-1e-5)) / 2e-5, 1e-6);
    }
  }
}

TEST(Hyperelasticity, StressAndTangentMatchFiniteDifferences) {
  expect_derivatives<2>(true);
  expect_derivatives<2>(false);
  expect_derivatives<2>(false, 0.7);
  expect_derivatives<3>(false);
}

/// Whether the tangent over all entries of the gradient has Cholesky factors, but for rounding.
template <std::size_t Dim>
bool is_convex(const Deformation<Dim>& at, double hoop) {
  std::vector<double> lower;
  std::vector<int> positions;
  for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
    positions.push_back(static_cast<int>(entry));
    for (std::size_t other = entry; other < Dim * Dim; ++other)
      lower.push_back(at.tangent(axis<Dim>(other), axis<Dim>(entry), {hoop, hoop})[other / Dim][entry / Dim] +
                      (other == entry ? 1e-7 : 0));
  }
  FrontMatrix matrix;
  matrix.reset(Dim * Dim);
  matrix.add_packed(positions, lower);
  std::vector<double> panel;
  return matrix.eliminate(Dim * Dim, panel, lower);
}

template <std::size_t Dim>
void expect_convex(bool plane_stress, double hoop = 0) {
  const Hyperelasticity law{two_terms, 0.52, 80, plane_stress};
  std::mt19937 random(7);
  std::uniform_real_distribution<double> strain(-0.3, 0.3);
  int mended = 0;
  for (int trial = 0; trial < 500; ++trial) {
    Gradient<Dim> gradient{.out_of_plane = hoop == 0 ? 0 : strain(random)};
    for (std::size_t k = 0; k < Dim * Dim; ++k) gradient.tensor[k / Dim][k % Dim] = strain(random);
    const Deformation<Dim> at(law, gradient);
    ASSERT_TRUE(is_convex(at.convex(), hoop)) << trial;
    mended += is_convex(at, hoop) ? 0 : 1;
  }
  EXPECT_GT(mended, 100);
}

TEST(Hyperelasticity, TheConvexTangentIsSoAtAnyStrain) {
  expect_convex<2>(true);
  expect_convex<2>(false);
  expect_convex<2>(false, 0.7);
  expect_convex<3>(false);
}

TEST(Hyperelasticity, TheConvexTangentOfAStretchedSheetIsTheTrueOne) {
  const Deformation<2> at({std::span(two_terms).first(1), 0.4, 80, true}, {{{{0.3, 0.1}, {0, -0.1}}}});
  EXPECT_EQ(at.convex().tangent({1, 2}, {3, -1}, {}), at.tangent({1, 2}, {3, -1}, {}));
}

// F = R U with a known U, so Biot's stress is R^T P.
TEST(Hyperelasticity, BiotStressIsTheNominalStressWithoutItsRotation) {
  const Hyperelasticity law{two_terms, 0.52, 5, false};
  const Matrix<3> strain = {{{0.3, 0.1, -0.05}, {0.1, -0.2, 0.15}, {-0.05, 0.15, 0.1}}};
  Matrix<3> turned = {strain[1], strain[2], strain[0]};
  for (std::size_t i = 0; i < 3; ++i) {
    turned[i][(i + 1) % 3] += 1;
    turned[i][i] -= 1;
  }
  const Stress<3> expected = Deformation<3>(law, {strain}).nominal_stress();
  const Stress<3> biot = Deformation<3>(law, {turned}).biot_stress();
  EXPECT_NEAR(biot.i1(), expected.i1(), 1e-10);
  EXPECT_NEAR(biot.j2(), expected.j2(), 1e-10);
}

// The values come from a separate evaluation of the formulas in Kamarei et al. (2026).
TEST(Hyperelasticity, TheStrengthSurfaceOfPolyurethaneHasItsKnownCoefficients) {
  const MaterialSpec given{.young = 2 * 0.52 * 1.49699,
                           .poisson = 0.49699,
                           .toughness = 0.041,
                           .surface = "drucker-prager",
                           .lame = 85.77,
                           .terms = {{0.52, 1}}};
  const Material material =
      Material::from({.fracture = Fracture::strength_surface, .length = {0.21}, .finite_strain = true}, given,
                     {0.3, StressState::hydrostatic, 1}, 0.21 / 4);
  EXPECT_NEAR(std::get<Rubber>(material.solid).law.uniaxial_energy(0.3), 0.037309, 1e-6);
  EXPECT_NEAR(std::get<Rubber>(material.solid).law.hydrostatic_energy(1), 0.005718, 1e-6);
  EXPECT_NEAR(material.crack.resistance, 0.048455, 1e-6);
  EXPECT_NEAR(cone_of(material).beta1, 1.2339e-2, 1e-6);
  EXPECT_NEAR(cone_of(material).beta2, -0.17242, 1e-5);
}

}  // namespace
}  // namespace amrc
