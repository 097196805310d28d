// Orthotropic elasticity, toughness that depends on direction, and interfaces, against closed forms.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numbers>

#include "model/material.hpp"
#include "support/meshes.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

constexpr const char* moduli =
    "orthotropic = {e1 = 140, e2 = 10, e3 = 20, nu12 = 0.3, nu13 = 0.25, nu23 = 0.4, g12 = 5, g13 = 7, g23 = 3}";

/// The unit square or cube under a stress of 0.01 along y, free to shear.
std::string pulled_block() {
  return R"(mesh = { shape = "rectangle", from = [0, 0], to = [1, 1], size = 0.25 }
model = { plane = "stress", fracture = "none" }
material = [{ young = 1, poisson = 0 }]
boundary = [{ on = ["top", "bottom"], pressure = -0.01 }, { at = [0, 0], ux = 0, uy = 0 }, { at = [0, 1], ux = 0 }]
time = { end = 1, steps = 1 })";
}

double young_of(const Solution& run) { return 1e-4 / (2 * run.last().elastic_energy); }

TEST(Orthotropy, AnOffAxisCouponHasTheModulusOfItsAngle) {
  const std::string material = fmt::format("material.0={{axis = [0.6, 0.8], {}}}", moduli);
  const double compliance = 0.4096 / 140 + 0.1296 / 10 + 0.2304 * (1.0 / 5 - 0.6 / 140);
  EXPECT_NEAR(young_of(simulate(pulled_block(), {material})), 1 / compliance, 1e-6);
  EXPECT_NEAR(young_of(simulate(pulled_block(), {material, "model.element=crouzeix-raviart"})), 1 / compliance, 1e-6);
  const double across = 0.64 * 0.25 / 140 + 0.36 * 0.4 / 10;  // the contraction along z that plane strain prevents
  EXPECT_NEAR(young_of(simulate(pulled_block(), {material, "model.plane=strain"})),
              1 / (compliance - 20 * across * across), 1e-6);
}

TEST(Orthotropy, ASolidHasTheModulusOfAnyDirection) {
  // The axes are (1, 2, 2) / 3, (2, 1, -2) / 3 and (-2, 2, -1) / 3, so y has the squared cosines 4/9, 1/9 and 4/9.
  const double compliance = (16.0 / 140 + 1.0 / 10 + 16.0 / 20 + 4 * (1.0 / 5 - 0.6 / 140) +
                             16 * (1.0 / 7 - 0.5 / 140) + 4 * (1.0 / 3 - 0.8 / 10)) /
                            81;
  const Solution run = simulate(
      pulled_block(),
      {"model={fracture = 'none'}", fmt::format("material.0={{axis = [1, 2, 2], second_axis = [3, 3, 0], {}}}", moduli),
       "boundary.1={at = [0, 0, 0], ux = 0, uy = 0, uz = 0}", "boundary.2={at = [0, 1, 0], ux = 0, uz = 0}",
       "boundary.3={at = [1, 0, 0], uz = 0}"},
      grid(3, {2, 2, 2}, 0.2));
  EXPECT_NEAR(young_of(run), 1 / compliance, 1e-6);
}

// With no Poisson effect, u = r^k and r^-k for k^2 = hoop / radial modulus.
TEST(Orthotropy, AWoundRingUnderPressureMatchesLekhnitskii) {
  const double exact =
      1 / (std::sqrt(90.0 * 10) * std::tanh(3 * std::log(2.0)));  // the bore's displacement per pressure
  const Solution ring =
      simulate(pulled_block(),
               {"mesh={shape = 'rectangle', from = [1, 0], to = [2, 0.2], size = 0.02}", "model.plane=axisymmetric",
                "material.0={orthotropic = {e1 = 10, e2 = 10, e3 = 90, nu12 = 0, nu23 = 0, g12 = 5}}",
                "boundary=[{on = 'left', pressure = 1}, {on = 'bottom', uy = 0}]"});
  EXPECT_NEAR(ring.last().elastic_energy / (0.2 * std::numbers::pi), exact, 0.002 * exact);

  MeshData quarter = grid(2, {30, 60});
  for (Vector<3>& point : quarter.points) {
    const double angle = std::numbers::pi / 2 * point[1];
    point = (1 + point[0]) * Vector<3>{std::cos(angle), std::sin(angle), 0};
  }
  const Solution plane =
      simulate(pulled_block(),
               {"material.0={axis = ['-y', 'x'], orthotropic = {e1 = 90, e2 = 10, nu12 = 0, g12 = 5}}",
                "boundary=[{on = 'left', pressure = 1}, {on = 'bottom', uy = 0}, {on = 'top', ux = 0}]"},
               quarter);
  EXPECT_NEAR(plane.last().elastic_energy / (std::numbers::pi / 4), exact, 0.005 * exact);
}

TEST(Orthotropy, ASplitLeavesCompressionWholeAndDegradesTension) {
  for (const char* split : {"model.split=spectral", "model.split=volumetric-deviatoric"}) {
    const Case spec = parse(
        plate(), {"model.fracture=at1", split, fmt::format("material.0={{toughness = 1, axis = [1, 2], {}}}", moduli)});
    const Material material = Material::from(spec.model, spec.materials[0], {}, 0.01);
    const auto& solid = std::get<Unilateral>(material.solid);
    const std::array<double, 4> no_crack{};
    const auto left = [&](const Gradient<2>& strain) { return solid.degraded<2>({strain, 0, no_crack}); };
    const Gradient<2> pressed{{{{-1, 0.1}, {0.1, -1}}}};
    const Gradient<2> way{{{{0.3, -1}, {0.2, 0.5}}}};
    EXPECT_NEAR(left(-1 * pressed).energy, 0, 1e-12);
    EXPECT_GT(left(pressed).energy, 0.5 * solid.intact.driving<2>({pressed}).energy);
    EXPECT_NEAR(
        contract(left(pressed).stress, way),
        (left(Gradient<2>(pressed).add(1e-6, way)).energy - left(Gradient<2>(pressed).add(-1e-6, way)).energy) / 2e-6,
        1e-5);
  }
}

TEST(Orthotropy, ImpossibleMaterialsAreRefused) {
  const auto mistake = [](const std::string& keys) {
    return mistake_in([&] { simulate(pulled_block(), {"material.0={" + keys + "}"}); });
  };
  EXPECT_THAT(mistake("orthotropic = {e1 = 1, e2 = 70, nu12 = 0.44, g12 = 3}"), HasSubstr("is not stable"));
  EXPECT_THAT(mistake(fmt::format("axis = [0, 0], {}", moduli)), HasSubstr("its axis is 0"));
  EXPECT_THAT(mistake(fmt::format("young = 3, {}", moduli)), HasSubstr("contradicts the orthotropic moduli"));
  EXPECT_THAT(mistake(fmt::format("axis = [1, 0, 1], {}", moduli)), HasSubstr("has 3 components"));
}

/// A crack between rigid grips runs at the strain sqrt(2 Gc / (E height)), so that t^2 is its toughness.
std::string gripped_strip() {
  return R"(mesh = { shape = "rectangle", from = [0, -1], to = [4.5, 1] }
model = { plane = "stress", fracture = "at1", length = 0.16 }
material = [{ name = "bulk", young = 1e4, poisson = 0, toughness = 1 }]
crack = [{ points = [[-1, 0], [2, 0]] }]
boundary = [{ name = "top", on = "top", ux = 0, uy = "0.02 * t" }, { on = "bottom", ux = 0, uy = 0 }]
adapt = { h_min = 0.04 }
time = { end = 2, step = "t < 0.4 ? 0.4 : 0.015 * t", stop = { share = 0.8 } })";
}

double toughness_of(const Overrides& overrides) {
  const Solution run = simulate(gripped_strip(), overrides);
  EXPECT_TRUE(run.converged());
  return run.last().time * run.steps[run.steps.size() - 2].time;
}

TEST(Toughness, ItDependsOnTheCracksDirectionToTheAxis) {
  const char* ratio = "material.axial_toughness_ratio=2";
  EXPECT_NEAR(toughness_of({ratio}) / toughness_of({"model.length=0.08"}), 1, 0.05);  // a crack of the same width
  EXPECT_NEAR(toughness_of({ratio, "material.axis=[0, 1]"}) / toughness_of({}), 2, 0.1);
}

TEST(Interface, ACrackAlongItTakesItsToughnessHoweverItIsPlaced) {
  const double bulk = toughness_of({});
  EXPECT_NEAR(toughness_of({"interface=[{points = [[0, 0], [6, 0]], toughness = 0.25}]"}) / bulk, 0.25, 0.0125);
  EXPECT_NEAR(toughness_of({"mesh.notches=[{from = [0, 0], to = [0.5, 0]}]",
                            "material.1={name = 'upper', where = 'y > 0', young = 1e4, poisson = 0, toughness = 1}",
                            "interface=[{between = ['bulk', 'upper'], toughness = 0.5}]"}) /
                  bulk,
              0.5, 0.025);
}

TEST(Interface, ItIsWeakAcrossItselfAndNotAlongItself) {
  MeshData mesh = grid(2, {10, 10});
  Group& seam = mesh.groups.emplace_back(Group{.name = "seam", .number = 9, .dimension = 1});
  for (std::size_t first = 0; first < mesh.cells.size(); first += 3) {
    std::vector<int> ends;
    std::copy_if(&mesh.cells[first], &mesh.cells[first] + 3, std::back_inserter(ends),
                 [&](int vertex) { return mesh.points[vertex][1] == 0.5; });
    if (ends.size() == 2) seam.vertices.insert(seam.vertices.end(), ends.begin(), ends.end());
  }
  const auto onset = [&](const char* pull) {
    const Solution run = simulate(
        pulled_block(),
        {"model={plane = 'stress', length = 0.05}", "time.steps=40", pull,
         "material.0={young = 1e3, poisson = 0, toughness = 0.03, tensile_strength = 9.1, compressive_strength = 50}",
         "interface=[{on = 'seam', toughness = 0.005, tensile_strength = 3.1}]"},
        mesh);
    return 9.3 * std::ranges::find_if(run.steps, [](const StepRecord& step) {
                   return step.v_min < 1 || step.step == 40;
                 })->time;
  };
  EXPECT_NEAR(onset("boundary=[{on = 'left', ux = 0}, {on = 'bottom', uy = 0}, {on = 'top', uy = '0.0093 * t'}]"), 3.2,
              0.1);
  EXPECT_GT(onset("boundary=[{on = 'left', ux = 0}, {on = 'bottom', uy = 0}, {on = 'right', ux = '0.009 * t'}]"), 9.2);
}

TEST(Interface, ACohesiveJointInASolidHasItsOwnStrengthAndToughness) {
  const Solution run = simulate(R"(mesh = { shape = "box", from = [0, 0, 0], to = [0.005, 0.06, 0.005], size = 0.0025 }
model = { fracture = "cohesive", length = 0.005 }
material = [{ young = "3e10 + 3e10 * y", poisson = 0, toughness = 100, tensile_strength = 4e6, softening = "linear" }]
interface = [{ points = [[-1, 0.04, -1], [1, 0.04, -1], [1, 0.04, 1], [-1, 0.04, 1]], toughness = 30, tensile_strength = 2e6 }]
boundary = [{ on = "bottom", ux = 0, uy = 0, uz = 0 }, { name = "top", on = "top", ux = 0, uz = 0, uy = "1e-6 * t" }]
solver = { tolerance = 1e-4 }
time = { times = [3.8, 4, 6, 9, 12, 15] })");
  const double area = 0.005 * 0.005;
  EXPECT_NEAR(measure(run.peak("reaction_top_y"), "reaction_top_y") / area, 2e6, 0.04e6);
  // The stress falls along a line, from an elongation of 3.88e-6 to one of 2 Gc over the strength.
  EXPECT_NEAR(measure(run.last(), "reaction_top_y") / area, 2e6 * (30 - 15) / (30 - 3.88), 0.08e6);
}

TEST(Interface, OneThatLiesNowhereIsRefused) {
  const auto mistake = [](const std::string& keys) {
    return mistake_in([&] { simulate(gripped_strip(), {"interface=[{toughness = 0.1, " + keys + "}]"}); });
  };
  EXPECT_THAT(mistake("on = 'top'"), HasSubstr("no part of it lies within"));
  EXPECT_THAT(mistake("points = [[0, 5], [6, 5]]"), HasSubstr("no part of it lies within"));
  EXPECT_THAT(mistake("between = ['bulk', 'glue']"), HasSubstr("has no group of cells \"glue\""));
  EXPECT_THAT(mistake("name = 'glue'"), HasSubstr("needs one place"));
}

}  // namespace
}  // namespace amrc::test
