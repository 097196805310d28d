// The law of metals at one point, and its input.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "input/metal_spec.hpp"
#include "model/material.hpp"
#include "support/cases.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

Case metal_case(Overrides overrides) {
  overrides.insert(overrides.begin(), {"material.yield_stress=1 + 5 * p", "material.kinematic_hardening=3"});
  return parse(block(rollers()), overrides);
}

template <std::size_t Dim>
Gradient<Dim> random_gradient(std::mt19937& random, double size, bool is_ring) {
  std::uniform_real_distribution entry(-size, size);
  Gradient<Dim> gradient{.out_of_plane = is_ring ? entry(random) : 0};
  for (Vector<Dim>& row : gradient.tensor) std::ranges::generate(row, [&] { return entry(random); });
  return gradient;
}

/// From a state that has flowed in another direction: the moduli are the slope of the stress, and the stress is that of
/// the elastic energy and the plastic work.
template <std::size_t Dim>
void expect_consistent(std::optional<Plane> plane, bool finite, double size) {
  Case spec = metal_case({});
  spec.model.plane.value = plane;
  spec.model.finite_strain = finite;
  const Metal metal = Metal::from(spec.model, spec.materials[0], 0);
  const bool is_ring = plane == Plane::axisymmetric;
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    std::array<double, PlasticState<Dim>::size> history{};
    const auto at = [&](const Gradient<Dim>& gradient) { return MetalResponse<Dim>(metal, {gradient, 1, history}); };
    const auto energy = [&](const MetalResponse<Dim>& response) {
      return response.degraded().energy + metal.plasticity.work(response.map().state());
    };
    at(random_gradient<Dim>(random, size, is_ring)).map().state().write(history);
    // The first is a dilation, whose principal stretches coincide.
    const Gradient<Dim> gradient =
        trial == 0 ? Gradient<Dim>{(size * unit_tensor<Dim>()).tensor} : random_gradient<Dim>(random, size, is_ring);
    const Gradient<Dim> change = random_gradient<Dim>(random, 1e-6 * size, is_ring);
    const MetalResponse<Dim> above = at(Gradient<Dim>(gradient).add(0.5, change));
    const MetalResponse<Dim> below = at(Gradient<Dim>(gradient).add(-0.5, change));

    const Moduli<Dim> moduli = at(gradient).moduli(0, 0);
    Stress<Dim> slope = change.out_of_plane * moduli.hoop;
    for (std::size_t k = 0; k < Dim * Dim; ++k)
      slope.add(change.tensor[k / Dim][k % Dim], moduli.in_plane[k / Dim][k % Dim]);
    const Stress<Dim> error = above.degraded().stress.add(-1, below.degraded().stress).add(-1, slope);
    EXPECT_LT(std::sqrt(contract(error, error) / contract(slope, slope)), 1e-4) << "in trial " << trial;

    const Stress<Dim> stress = at(gradient).degraded().stress;
    EXPECT_NEAR(energy(above) - energy(below), contract(stress, change),
                1e-4 * std::sqrt(contract(stress, stress) * contract(change, change)));
  }
}

TEST(Metal, ItsTangentAndStressPassFiniteDifferences) {
  for (const bool finite : {false, true})
    for (const double size : {1e-3, 0.02, 0.3}) {
      SCOPED_TRACE(testing::Message() << "finite " << finite << ", strains of " << size);
      for (const Plane plane : {Plane::stress, Plane::strain, Plane::axisymmetric})
        expect_consistent<2>(plane, finite, size);
      expect_consistent<3>(std::nullopt, finite, size);
    }
}

TEST(Metal, ARotationTurnsItsStress) {
  const Case spec = metal_case({"model.strain=finite"});
  const Metal metal = Metal::from(spec.model, spec.materials[0], 0);
  const std::array<double, PlasticState<2>::size> history{};
  const Stress<2> straight = metal.true_stress<2>({{{{{0.5, 0}, {0, -0.1}}}}, 1, history});
  const Stress<2> turned = metal.true_stress<2>({{{{{-1, -0.9}, {1.5, -1}}}}, 1, history});  // by a right angle
  EXPECT_GT(straight.tensor[0][0], 2);
  EXPECT_NEAR(turned.tensor[1][1], straight.tensor[0][0], 1e-9);
  EXPECT_NEAR(turned.tensor[0][0], straight.tensor[1][1], 1e-9);
}

TEST(Metal, ItsCurveFollowsAFormulaOrATable) {
  const HardeningCurve power({"1000 * (1 + p / 0.005)^0.2"}, {});
  for (const double p : {1e-5, 0.009836, 0.3, 5.0}) {
    EXPECT_NEAR(power.at(p).stress / (1000 * std::pow(1 + p / 0.005, 0.2)), 1, 2e-5);
    EXPECT_NEAR(power.at(p).work / (25.0 / 6 * (std::pow(1 + p / 0.005, 1.2) - 1)), 1, 2e-5);
  }
  const HardeningCurve measured({"f(p)"}, {.tables = {{"f", {{0, 300}, {0.01, 299}, {0.02, 300}, {0.12, 400}}}}});
  EXPECT_NEAR(measured.at(0.01).stress, 300, 1e-9);
  EXPECT_NEAR(measured.at(0.07).stress, 350, 1e-9);
  EXPECT_NEAR(measured.at(100).stress, 400, 1e-9);
}

TEST(Metal, BadInputIsRefused) {
  const auto mistake = [](const Overrides& overrides) { return mistake_in([&] { metal_case(overrides); }); };
  EXPECT_THAT(mistake({"material.yield_stress=300 - 100 * p"}), HasSubstr("Give the true stress"));
  EXPECT_THAT(mistake({"material.yield_stress=500 * p^0.2"}), HasSubstr("is 0 at p = 0"));
  EXPECT_THAT(mistake({"material.yield_stress=300 + x"}), HasSubstr("\"x\" is not known here"));
  EXPECT_THAT(mistake({"parameters.p=3"}), HasSubstr("Rename the parameter"));
  EXPECT_THAT(mistake({"material.triaxiality_weight=3 * triaxiality"}), HasSubstr("is negative"));
  EXPECT_THAT(mistake({"material.tensile_strength=400"}), HasSubstr("give damage_threshold"));
  EXPECT_THAT(mistake({"model.analysis=dynamic", "material.density=1"}), HasSubstr("does not go with dynamics"));
  EXPECT_THAT(mistake({"model.closure=true"}), HasSubstr("does not go with closure"));
  EXPECT_THAT(mistake_in([] { parse(block(rollers()), {"material.damage_threshold=1"}); }),
              HasSubstr("Add yield_stress"));
}

}  // namespace
}  // namespace amrc::test
