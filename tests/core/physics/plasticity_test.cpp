// Bodies of metal, against closed forms.

#include <cmath>
#include <numbers>

#include "support/meshes.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using std::numbers::pi, std::numbers::sqrt3;

/// A unit square or cube of steel on rollers, whose top is pulled.
Solution pull(const std::string& kind, Overrides overrides) {
  overrides.insert(overrides.begin(), kind == "solid" ? "boundary.3={on = 'back', uz = 0}" : "model.plane=" + kind);
  return simulate(R"(mesh = { file = "grid.msh" }
model = { fracture = "none" }
time = { end = 1, steps = 10 }
material = [{ young = 200e3, poisson = 0.3, yield_stress = "250 + 1000 * p" }]
boundary = [{ name = "top", on = "top", uy = "0.02 * t" }, { on = "bottom", uy = 0 }, { on = "left", ux = 0 }]
)",
                  overrides, kind == "solid" ? grid(3, {2, 2, 2}, 0.2) : grid(2, {3, 3}, 0.2));
}

double stress_in(const StepRecord& step, const std::string& kind) {
  return measure(step, "reaction_top_y") / (kind == "axisymmetric" ? pi : 1);
}

double imbalance(const StepRecord& step) {
  return (step.elastic_energy + measure(step, "plastic_work") + step.fracture_energy) / step.external_work - 1;
}

TEST(Plasticity, ABarHardensAndYieldsEarlierInReverse) {
  constexpr double young = 200e3;
  const double forward = (young * 0.02 - 250) / (young + 3000);
  const double peak = 250 + 3000 * forward;
  const double back_yield = 2000 * forward - (250 + 1000 * forward);
  const double backward = (young * 0.04 - (peak - back_yield)) / (young + 3000);
  for (const char* kind : {"stress", "axisymmetric", "solid"}) {
    const Solution run = pull(kind, {"material.kinematic_hardening=2000", "time={end = 3, steps = 6}",
                                     "boundary.top.uy=0.02 * min(t, 2 - t)", "output.every=6"});
    EXPECT_NEAR(stress_in(run.steps.at(1), kind), peak, 1e-3) << kind;
    EXPECT_NEAR(stress_in(run.last(), kind), back_yield - 3000 * backward, 1e-3) << kind;
    EXPECT_NEAR(run.frames.back().cell_fields.at(0).values.at(0), forward + backward, 1e-7) << kind;
  }
}

TEST(Plasticity, ABarUnderAForceKeepsItsSetAndFailsBeyondItsLimit) {
  const std::string load = "boundary.0={name = 'top', on = 'top', traction = [0, '300 * min(t, 2 - t)']}";
  const Solution run = pull("stress", {load, "time.end=2", "probe=[{name = 'a', at = [0.5, 0.5]}]"});
  EXPECT_NEAR(measure(run.last(), "displacement_top_y"), 0.05, 1e-6);
  EXPECT_NEAR(measure(run.last(), "probe_a_plastic_strain"), 0.05, 1e-6);
  EXPECT_NEAR(measure(run.last(), "probe_a_plastic_work"), 275 * 0.05, 1e-4);
  EXPECT_THROW(pull("stress", {load, "material.yield_stress=250"}), std::runtime_error);
}

TEST(Plasticity, ABarThinsAtFiniteStrain) {
  const double true_stress = 250 + 1000 * (200e3 * std::log(1.5) - 250) / 201e3;
  for (const char* kind : {"stress", "axisymmetric", "solid"}) {
    const Solution run = pull(kind, {"model.strain=finite", "boundary.top.uy=0.5 * t"});
    EXPECT_NEAR(stress_in(run.last(), kind), true_stress / 1.5, 0.1) << kind;
    EXPECT_NEAR(run.frames.back().stress.at(1) / true_stress, 1, 2e-3) << kind;  // the volume has grown a little
  }
}

TEST(Plasticity, AnElasticMaterialSharesTheLoad) {
  const MeshData mesh = grid(2, {4, 2});
  for (const char* strain : {"model.strain=small", "model.strain=finite"})
    for (const char* element : {"model.element=lagrange", "model.element=crouzeix-raviart"}) {
      const Solution run =
          simulate(block(rollers()),
                   {strain, element, "boundary.2={on = 'top', uy = '0.002 * t'}",
                    "material.1={where = 'x > 0.5', young = 100, poisson = 0.25, yield_stress = 0.05}"},
                   mesh);
      EXPECT_NEAR(-measure(run.last(), "reaction_bottom_y") / ((0.2 + 0.05) / 2), 1, 0.005) << strain << element;
    }
}

TEST(Plasticity, APlatenAGripAndAControlLoadABarAlike) {
  const double stress = 250 + 1000 * (200e3 * 0.02 - 250) / 201e3;
  const Solution pressed = pull(
      "axisymmetric", {"boundary=[{on = 'bottom', uy = 0}]",
                       "tool=[{name = 'top', shape = 'plane', centre = [0, 1], normal = [0, 1], uy = '-0.02 * t'}]"});
  EXPECT_NEAR(stress_in(pressed.last(), "axisymmetric") / stress, -1, 1e-3);

  const Solution gripped =
      pull("stress", {"boundary.0={name = 'top', on = 'top', rigid = true, force = [0, '300 * min(t, 2 - t)']}",
                      "boundary.2={at = [0, 0], ux = 0}", "time.end=2"});
  EXPECT_NEAR(measure(gripped.last(), "displacement_top_y"),
              measure(gripped.steps.at(4), "displacement_top_y") - 300 / 200e3, 2e-4);
  EXPECT_GT(measure(gripped.last(), "displacement_top_y"), 0.04);

  const Solution controlled = pull(
      "stress", {"boundary.0={name = 'top', on = 'top', traction = [0, 'factor']}",
                 "gauge=[{name = 'g', from = [0.5, 0], to = [0.5, 1]}]", "control={gauge = 'g', value = '0.02 * t'}"});
  EXPECT_NEAR(measure(controlled.last(), "load_factor") / stress, 1, 1e-4);
}

TEST(Plasticity, AHeldBarYieldsWhenItIsHeated) {
  const Solution run =
      pull("axisymmetric",
           {"boundary.top.uy=0", "initial={temperature = 500, stress_free_temperature = 0}", "material.expansion=1e-5",
            "material.density=1", "material.specific_heat=1", "material.conductivity=1"});
  EXPECT_NEAR(stress_in(run.last(), "axisymmetric"), -250 - 1000 * (1000 - 250) / 201e3, 1e-3);
}

/// The wall, from a radius of 1 to one of 2 in metres, is widened until all of it flows.
Solution widen_wall(const Overrides& overrides) {
  MeshData mesh = grid(2, {8, 12}, 0.2);
  for (Vector<3>& point : mesh.points)
    point = (1 + point[0]) * Vector<3>{std::cos(pi / 2 * point[1]), std::sin(pi / 2 * point[1])};
  return simulate(R"(mesh = { file = "grid.msh" }
model = { fracture = "none" }
time = { end = 1, steps = 10 }
material = [{ young = 200e9, poisson = 0.3, yield_stress = 250e6 }]
boundary = [{ name = "cut", on = "bottom", uy = 0 }, { on = "top", ux = 0 },
            { name = "bore", on = "left", ux = "0.05 * x * t", uy = "0.05 * y * t" }]
)",
                  overrides, mesh);
}

TEST(Plasticity, AThickTubeAndSphereReachTheirLimitPressures) {
  const auto power = [](const Solution& run) {
    return (run.last().external_work - run.steps.at(8).external_work) / 0.005;
  };
  EXPECT_NEAR(power(widen_wall({"model.plane=strain"})) / (pi / 2) / (2 / sqrt3 * 250e6 * std::log(2)), 1, 0.01);
  EXPECT_NEAR(power(widen_wall({"model.plane=axisymmetric"})) / (2 * pi) / (2 * 250e6 * std::log(2)), 1, 0.01);
}

TEST(Plasticity, APunchReachesPrandtlsLoad) {
  const Solution run = simulate(R"(mesh = { shape = "rectangle", from = [0, 0], to = [5, 3], size = 0.25 }
model = { plane = "strain", fracture = "none" }
time = { end = 1, steps = 10 }
material = [{ young = 200e3, poisson = 0.3, yield_stress = 200 }]
boundary = [{ name = "punch", on = "top", where = "x < 1.001", uy = "-0.06 * t" }, { on = "bottom", uy = 0 },
            { on = ["left", "right"], ux = 0 }]
)",
                                with_defaults());
  EXPECT_NEAR(-measure(run.last(), "reaction_punch_y") / ((2 + pi) * 200 / sqrt3), 1, 0.05);
  EXPECT_GT(run.last().cells, run.steps.front().cells);
  EXPECT_NEAR(imbalance(run.last()), 0, 0.02);
}

/// The material of RACCOON's tutorial on ductile fracture.
Overrides ductile(const Overrides& more) {
  Overrides all = {"model.fracture=at1",
                   "model.length=0.02",
                   "adapt.mode=off",
                   "material.young=210e3",
                   "material.yield_stress=1000 * (1 + p / 0.005)^0.2",
                   "material.toughness=2.7",
                   "material.damage_threshold=14.88"};
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

TEST(DuctileFracture, DamageStartsWhenEnergyAndWorkReachTheThreshold) {
  for (const char* toughness : {"material.toughness=2.7", "material.toughness=0.5"}) {
    const Solution run = pull("stress", ductile({toughness, "boundary.top.uy=0.015755 * t", "output.every=1",
                                                 "time={times = [0.5, 0.999, 1.001]}"}));
    EXPECT_EQ(run.steps.at(1).v_min, 1);
    EXPECT_NEAR(stress_in(run.steps.at(1), "stress"), 1243.0, 0.5);
    EXPECT_NEAR(run.frames.at(1).indicator.at(0), 0, 2e-3);
    EXPECT_LT(run.last().v_min, 1);
  }
}

TEST(DuctileFracture, TheWorkIsAccountedForAcrossRemeshes) {
  for (const char* kind : {"model.plane=strain", "model.plane=stress", "model.strain=finite"}) {
    const Solution run =
        simulate(torn_plate(), with_defaults({kind, "material.damage_threshold=12", "time={end = 1.5, steps = 36}"}));
    EXPECT_TRUE(run.converged());
    const auto remeshes_history = [](const StepRecord& step) {
      return !step.remeshes.empty() && measure(step, "plastic_work") > 0.1 * step.external_work;
    };
    EXPECT_TRUE(std::ranges::any_of(run.steps, remeshes_history)) << kind;
    EXPECT_GT(run.last().fracture_energy, 0.1 * run.last().external_work) << kind;
    for (const StepRecord& step : run.steps) EXPECT_NEAR(imbalance(step), 0, 0.02) << kind << " in step " << step.step;
  }
}

TEST(DuctileFracture, TheAdaptiveMeshGivesTheForceOfTheUniformOne) {
  const Solution adaptive = simulate(torn_plate(), with_defaults());
  const Solution uniform = simulate(torn_plate(), with_defaults({"adapt.mode=uniform"}));
  const double peak = measure(uniform.peak("reaction_top_y"), "reaction_top_y");
  EXPECT_LT(measure(uniform.last(), "reaction_top_y"), 0.9 * peak);
  for (std::size_t i = 0; i < uniform.steps.size(); ++i)
    EXPECT_NEAR(measure(adaptive.steps.at(i), "reaction_top_y"), measure(uniform.steps[i], "reaction_top_y"),
                0.03 * peak);
}

TEST(DuctileFracture, TheWeightFollowsTheTriaxiality) {
  const std::string weight = "material.triaxiality_weight=max(0, 6 * triaxiality)";
  const Solution pressed = pull("stress", ductile({weight, "boundary.top.uy=-0.05 * t"}));
  EXPECT_EQ(pressed.last().v_min, 1);
  const Solution pulled = pull("stress", ductile({weight, "boundary.top.uy=0.01 * t"}));
  const double elastic = pulled.last().elastic_energy;
  EXPECT_NEAR(pulled.frames.back().indicator.at(0), (elastic + 2 * measure(pulled.last(), "plastic_work")) / 14.88 - 1,
              1e-5);
}

}  // namespace
}  // namespace amrc::test
