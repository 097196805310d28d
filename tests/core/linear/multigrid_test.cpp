// The multigrid and the loose sweeps against factorisations, on however many ranks the test is run.
#include "linear/multigrid.hpp"

#include <gmock/gmock.h>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

constexpr const char* end_force = "reaction_end_y";

/// A steel bar that is clamped at its left end, and bent by its right one.
constexpr const char* bar = R"(mesh = { shape = "box", from = [0, 0, 0], to = [40, 10, 10], size = 5 }
model = { fracture = "none" }
material = [{ young = 210e3, poisson = 0.3 }]
boundary = [{ name = "end", on = "right", uy = "0.1 * t" }, { on = "left", ux = 0, uy = 0, uz = 0 }]
adapt = { mode = "uniform", h_min = 1.25 }
time = { end = 1, steps = 1 })";

/// A notched block of graphite, which is pulled until it is in two pieces.
constexpr const char* notched_block = R"(model = { length = 0.2 }
mesh = { shape = "box", from = [0, -1, 0], to = [2, 1, 0.4], notches = [{ from = [0, 0], to = [0.8, 0] }] }
material = [{ young = 9800, poisson = 0.13, toughness = 0.091, tensile_strength = 27, compressive_strength = 77 }]
boundary = [{ name = "end", on = "top", uy = "0.012 * t", v = 1 }, { on = "bottom", ux = 0, uy = 0, uz = 0, v = 1 }]
adapt = { h_min = 0.1 }
solver = { tolerance = 1e-4 }
time = { end = 1, steps = 8 })";

struct Comparison {
  Solution direct{};
  Solution multigrid{};
  double cycles_per_solve = 0;
};

Comparison compare(const std::string& text, Overrides overrides) {
  overrides.emplace_back("solver.linear=direct");
  Comparison found{.direct = simulate(text, overrides, {}, Communicator::world())};
  overrides.back() = "solver.linear=multigrid";
  const MultigridWork before = multigrid_work();
  found.multigrid = simulate(text, overrides, {}, Communicator::world());
  found.cycles_per_solve = static_cast<double>(multigrid_work().cycles - before.cycles) /
                           static_cast<double>(multigrid_work().solves - before.solves);
  return found;
}

/// Returns the cycles per solve.
double expect_same_force(const Overrides& overrides) {
  const auto [direct, multigrid, cycles] = compare(bar, overrides);
  EXPECT_NEAR(measure(multigrid.last(), end_force) / measure(direct.last(), end_force), 1, 2e-4) << overrides.back();
  EXPECT_NEAR(multigrid.last().elastic_energy / direct.last().elastic_energy, 1, 1e-6) << overrides.back();
  return cycles;
}

TEST(Multigrid, TakesFewCyclesOnGenerationsAndOnAggregates) {
  EXPECT_LT(expect_same_force({"mesh.size=10"}), 20);
  EXPECT_LT(expect_same_force({"mesh.size=1.25"}), 20);
}

TEST(Multigrid, HoldsWithAContrastOfAMillion) {
  expect_same_force({"mesh.size=2.5", "material.1={where = 'abs(x - 20) < 5', young = 0.21, poisson = 0.3}"});
}

TEST(Multigrid, HoldsInASheetOfFlatCells) {
  expect_same_force({"adapt.mode=off", "mesh.size=1", "mesh.to=[40, 0.05, 10]"});
}

TEST(Multigrid, ServesNewtonsMethodForRubber) {
  expect_same_force({"adapt.h_min=2.5", "mesh.to=[20, 10, 5]", "model.strain=finite", "boundary.end.uy=4 * t",
                     "material.0={shear_modulus = 0.5, lame = 500}"});
}

TEST(Multigrid, ServesALongDynamicStep) {
  expect_same_force({"adapt.h_min=2.5", "model.analysis=dynamic", "material.density=7.8e-9",
                     "boundary.end.uy=1e7 * t^2", "time={end = 1e-4, steps = 5}"});
}

TEST(Multigrid, LooseSweepsBreakABlockAsExactOnesDo) {
  const auto [direct, multigrid, cycles] = compare(notched_block, {"boundary.2={at = [2, 1, 0], ux = 0, uz = 0}"});
  EXPECT_TRUE(multigrid.converged());
  EXPECT_LT(cycles, 3);
  EXPECT_NEAR(measure(multigrid.steps[0], end_force) / measure(direct.steps[0], end_force), 1, 1e-4);
  EXPECT_NEAR(measure(multigrid.peak(end_force), end_force) / measure(direct.peak(end_force), end_force), 1, 2e-3);
  EXPECT_LT(multigrid.failure_time(end_force), 1);
  EXPECT_EQ(multigrid.failure_time(end_force), direct.failure_time(end_force));
  EXPECT_NEAR(multigrid.last().fracture_energy / direct.last().fracture_energy, 1, 0.05);
}

// Beyond its strength, a uniform bar has an equilibrium with diffuse damage, which is unstable.
TEST(Multigrid, LooseSweepsDoNotSettleOnDiffuseDamage) {
  const Solution run = simulate(R"(mesh = { shape = "box", from = [0, 0, 0], to = [0.3, 6, 0.3], size = 0.1 }
model = { length = 0.3, fracture = "at1" }
material = [{ young = 1000, poisson = 0, toughness = 0.08 }]
boundary = [{ name = "end", on = "top", ux = 0, uy = "0.06 * t", uz = 0 }, { on = "bottom", ux = 0, uy = 0, uz = 0 }]
adapt = { mode = "off" }
solver = { linear = "multigrid" }
time = { times = [0.99, 1.05] })",
                                {"boundary.2={on = ['top', 'bottom'], v = 1}"}, {}, Communicator::world());
  EXPECT_TRUE(run.converged());
  EXPECT_NEAR(measure(run.steps[0], end_force), 0.99 * 10 * 0.09, 1e-4);
  EXPECT_LT(measure(run.last(), end_force), 0.01);
}

TEST(Multigrid, IsRefusedIn2D) {
  EXPECT_THAT(mistake_in([] { simulate(plate(), {"solver.linear=multigrid"}); }), testing::HasSubstr("is for solids"));
}

}  // namespace
}  // namespace amrc::test
