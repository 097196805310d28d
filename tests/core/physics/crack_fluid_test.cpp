// Pressure in a crack, against Sneddon's solutions.
#include <gtest/gtest.h>

#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using std::numbers::pi;

// As in injected_rock.
constexpr double modulus = 30e9 / (1 - 0.2 * 0.2);
constexpr double toughness = 100;

TEST(CrackFluid, APressureOpensSneddonsVolume) {
  const Overrides given =
      with_defaults({"crack.0={name = 'well', points = [[-1, 0], [1, 0]], pressure = 1e5}", "time.steps=1"});
  EXPECT_NEAR(measure(simulate(injected_rock(), given).last(), "volume_well") / (2 * pi * 1e5 / modulus), 1, 0.05);
}

TEST(CrackFluid, AnInjectionGrowsACrackAtItsToughness) {
  const Solution run = simulate(injected_rock(), with_defaults());
  EXPECT_TRUE(run.converged());
  const double volume = measure(run.last(), "volume_well");
  EXPECT_NEAR(volume, 4e-4, 1e-9);
  EXPECT_NEAR(measure(run.last(), "pressure_well") / std::cbrt(2 * modulus * toughness * toughness / (pi * volume)), 1,
              0.05);
  EXPECT_NEAR(measure(run.last(), "crack_length") / (2 * std::cbrt(modulus * volume * volume / (4 * pi * toughness))),
              1, 0.05);
  EXPECT_NEAR(run.last().elastic_energy / (measure(run.last(), "pressure_well") * volume / 2), 1, 1e-4);
}

TEST(CrackFluid, APennyGrowsAtItsToughness) {
  const StepRecord step =
      simulate(injected_rock(),
               with_defaults({"model.plane=axisymmetric", "mesh.from=[0, -30]", "crack.well.volume=1e-3 * t"}))
          .last();
  const double radius = std::pow(9 * modulus * 1e-6 / (64 * pi * toughness), 0.2);
  EXPECT_NEAR(measure(step, "pressure_well") / std::sqrt(pi * toughness * modulus / (4 * radius)), 1, 0.05);
}

TEST(CrackFluid, ARemotePressureAddsToTheOneThatIsNeeded) {
  const Overrides early = with_defaults({"time={end = 0.2, steps = 1}"});
  Overrides confined = early;
  confined.emplace_back("boundary=[{on = ['left', 'right', 'bottom', 'top'], pressure = 2e7}]");
  EXPECT_NEAR((measure(simulate(injected_rock(), confined).last(), "pressure_well") - 2e7) /
                  measure(simulate(injected_rock(), early).last(), "pressure_well"),
              1, 0.02);
}

}  // namespace
}  // namespace amrc::test
