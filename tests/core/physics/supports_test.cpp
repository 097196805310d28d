// Sliding supports, rigid boundaries, tools and free bodies, against closed forms.
#include <gmock/gmock.h>

#include <numbers>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using std::numbers::pi;
using testing::HasSubstr;

/// A bar of 2 x 1 along the direction (0.8, 0.6).
constexpr const char* slanted =
    R"(mesh = { shape = "polygon", points = [[0, 0], [1.6, 1.2], [1, 2], [-0.6, 0.8]], size = 0.3 }
model = { plane = "stress", fracture = "none", thickness = 3 }
material = [{ young = 100, poisson = 0.25 }]
boundary = [{ name = "held", on = ["side_1", "side_4"], un = 0 }, { name = "end", on = "side_2", un = "0.01 * t" }]
time = { end = 1, steps = 2 })";

TEST(SlidingSupport, ASlantedBarIsInPlainTension) {
  for (const char* element : {"model.element=lagrange", "model.element=crouzeix-raviart"}) {
    const StepRecord step = simulate(slanted, {element}).last();
    EXPECT_NEAR(measure(step, "reaction_end_x"), 0.8 * 1.5, 1e-4);
    EXPECT_NEAR(measure(step, "reaction_end_y"), 0.6 * 1.5, 1e-4);
    EXPECT_NEAR(measure(step, "reaction_held_y"), -0.6 * 1.5, 1e-4);
    EXPECT_NEAR(step.external_work, 1.5 * 0.01 / 2, 1e-6);
  }
}

constexpr const char* ring =
    R"(mesh = { shape = "disc", radius = 2, size = 0.1, holes = [{ centre = [0, 0], radius = 1 }] }
model = { plane = "stress", fracture = "none" }
material = [{ young = 1000, poisson = 0.3 }]
boundary = [{ on = "hole_1", un = -0.001 }]
gauge = [{ name = "across", from = [-1.99, 0], to = [1.99, 0] }]
time = { end = 1, steps = 1 })";

TEST(SlidingSupport, ARingOnAShaftFollowsLame) {
  const auto radial = [](double r) { return 0.7 * r + 1.3 * 4 / r; };
  EXPECT_NEAR(measure(simulate(ring).last(), "gauge_across") / (0.002 * radial(1.99) / radial(1)), 1, 5e-3);
}

TEST(SlidingSupport, LetsARingTurnOnItsShaft) {
  const StepRecord step = simulate(ring, {"boundary.0.un=0", "boundary.1={at = [2, 0], uy = 0.001}"}).last();
  EXPECT_LT(step.elastic_energy, 1e-6 * 1000 * 0.001 * 0.001);
}

/// EI is 2000, and EA 24000.
constexpr const char* cantilever = R"(mesh = { shape = "rectangle", from = [0, -0.5], to = [10, 0.5], size = 0.06 }
model = { plane = "stress", fracture = "none", thickness = 2 }
material = [{ young = 12000, poisson = 0 }]
boundary = [{ name = "wall", on = "left", rigid = true, ux = 0, uy = 0, rotation = 0 },
            { name = "grip", on = "right", rigid = true, moment = "t", force = ["24 * t", 0] }]
time = { end = 1, steps = 2 })";

TEST(RigidBoundary, AGripBendsAndStretchesABeam) {
  const StepRecord step = simulate(cantilever).last();
  EXPECT_NEAR(measure(step, "displacement_grip_x"), 0.01, 1e-9);
  EXPECT_NEAR(measure(step, "rotation_grip") / 0.005, 1, 0.01);
  EXPECT_NEAR(measure(step, "displacement_grip_y") / 0.025, 1, 0.01);
  EXPECT_NEAR(measure(step, "moment_wall"), -1, 1e-6);
  EXPECT_NEAR(step.external_work / step.elastic_energy, 1, 1e-6);
}

TEST(RigidBoundary, AMomentRollsRubberIntoAnArc) {
  const StepRecord step = simulate(cantilever, {"model.strain=finite", "mesh.size=0.125", "time.steps=5",
                                                "boundary.grip.force=[0, 0]", "boundary.grip.moment=200 * t"})
                              .last();
  const double angle = measure(step, "rotation_grip");
  EXPECT_NEAR(angle, 1, 0.03);
  EXPECT_NEAR(measure(step, "displacement_grip_y") / (10 * (1 - std::cos(angle)) / angle), 1, 0.01);
}

TEST(RigidBoundary, ATorqueTwistsARod) {
  constexpr const char* rod = R"(mesh = { shape = "cylinder", from = [0, 0, 0], to = [0, 0, 2], radius = 1, size = 0.2 }
model = { fracture = "none" }
material = [{ young = 260, poisson = 0.3 }]
boundary = [{ on = "bottom", ux = 0, uy = 0, uz = 0 }, { name = "chuck", on = "top", rigid = true, moment = [0, 0, 0.1] }]
time = { end = 1, steps = 1 })";
  const StepRecord turned =
      simulate(rod, {"boundary.1={on = 'top', ux = '-0.001 * y', uy = '0.001 * x', uz = 0}"}).last();
  const double stiffness = 2 * turned.elastic_energy / (0.001 * 0.001);
  EXPECT_NEAR(stiffness / (100 * pi / 2 / 2), 1, 0.06);  // these tetrahedra are a little stiff
  for (const char* solver : {"solver.linear=direct", "solver.linear=multigrid"})
    EXPECT_NEAR(measure(simulate(rod, {solver}).last(), "rotation_chuck_z") * stiffness / 0.1, 1, 1e-3);
}

/// ASTM E399 and E1820 give the compliance on the load line and K, here for a / W = 0.5.
TEST(Tool, ACompactSpecimenOnPinsMatchesTheStandard) {
  const StepRecord step = simulate(R"(model = { plane = "stress", fracture = "none", thickness = 25 }
material = [{ young = 70e3, poisson = 0.33 }]
tool = [{ name = "pin", shape = "circle", centre = [0, 14], radius = 6, uy = 0.2 }, { shape = "circle", centre = [0, -14], radius = 6 }]
gauge = [{ name = "line", from = [0, -0.1], to = [0, 0.1] }]
time = { end = 1, steps = 1 }
output = { j_integral = true }
[mesh]
shape = "rectangle"
from = [-12.5, -30]
to = [50, 30]
size = 2
notches = [{ from = [-12.5, 0], to = [25, 0] }]
holes = [{ centre = [0, -13.75], radius = 6.25 }, { centre = [0, 13.75], radius = 6.25 }])",
                                   {"adapt.accuracy=0.01"})
                              .last();
  const double force = measure(step, "reaction_pin_y");
  EXPECT_NEAR(measure(step, "gauge_line") * 70e3 * 25 / force / 36.99, 1, 0.02);
  EXPECT_NEAR(std::sqrt(measure(step, "j_integral") * 70e3) / (9.659 * force / (25 * std::sqrt(50))), 1, 0.02);
}

constexpr const char* indented = R"(mesh = { shape = "rectangle", from = [-97, -100], to = [100, 0], size = 10 }
model = { plane = "strain", fracture = "none" }
material = [{ young = 910, poisson = 0.3 }]
boundary = [{ on = "bottom", ux = 0, uy = 0 }]
tool = [{ name = "punch", shape = "circle", centre = [0, 50], radius = 50, uy = "-0.1 * t" }]
gauge = [{ name = "down", from = [0, 0], to = [0, -15] }]
time = { end = 1, steps = 1 })";

/// The approach of the surface and a point below it is from Johnson's Contact Mechanics. Here E / (1 - nu^2) is 1000.
TEST(Tool, ARollerIndentsAsHertzSays) {
  const StepRecord step = simulate(indented, with_defaults()).last();
  const double force = -measure(step, "reaction_punch_y");
  const double half_width = std::sqrt(4 * force * 50 / (pi * 1000));
  EXPECT_NEAR(-measure(step, "gauge_down") / (force / (pi * 1000) * (2 * std::log(30 / half_width) - 0.3 / 0.7)), 1,
              0.02);
  EXPECT_NEAR(measure(step, "reaction_punch_x") / force, 0, 1e-6);
}

TEST(Tool, ABallIndentsAsHertzSays) {
  const StepRecord step =
      simulate(indented, with_defaults({"model.plane=axisymmetric", "mesh.from=[0, -100]", "tool.uy=-0.03 * t"}))
          .last();
  const double force = -measure(step, "reaction_punch_y");
  const double below = force * 1.3 * 2.4 / (2 * pi * 910 * 15);
  EXPECT_NEAR(-measure(step, "gauge_down") / (std::cbrt(9 * force * force / (16 * 50 * 1e6)) - below), 1, 0.02);
}

TEST(Tool, APlatenClosesItsGapPressesAndLetsGo) {
  const Solution run = simulate(block(R"toml([[boundary]]
on = "bottom"
uy = 0
[[tool]]
name = "platen"
shape = "plane"
centre = [0, 1.01]
normal = [0, 1]
uy = "-0.02 * (2 - abs(t - 2))")toml"),
                                {"time={end = 4, steps = 16}"});
  for (const StepRecord& step : run.steps)
    EXPECT_NEAR(measure(step, "reaction_platen_y"), -200 * std::max(0.02 * (2 - std::abs(step.time - 2)) - 0.01, 0.0),
                1e-3);
  EXPECT_NEAR(run.last().external_work, 0, 1e-9);
}

/// No roller is over a node, and nothing else holds the beam.
TEST(Tool, RollersAloneBendABeamFromTheFirstMove) {
  const Solution run = simulate(R"(mesh = { shape = "rectangle", from = [-12, 0], to = [12.3, 1], size = 0.23 }
model = { plane = "stress", fracture = "none" }
material = [{ young = 12000, poisson = 0 }]
tool = [{ name = "load", shape = "circle", centre = [0, 2], radius = 1, uy = "-0.001 * t" },
        { name = "left", shape = "circle", centre = [-10, -1], radius = 1 }, { shape = "circle", centre = [10, -1], radius = 1 }]
time = { end = 1, steps = 2 })",
                                {"adapt.accuracy=0.01"});
  const double force = -measure(run.last(), "reaction_load_y");
  EXPECT_NEAR(force * (8000.0 / 48000 + 1.2 * 20 / 24000) / 0.001, 1, 0.02);
  EXPECT_NEAR(measure(run.steps[0], "reaction_left_y") / force, 0.25, 0.005);
  EXPECT_THAT(run.warnings, testing::IsEmpty());
}

TEST(Tool, ASolidOnRodsIsControlledFromRest) {
  const Solution run = simulate(example("damage-challenge"), {"model.fracture=none", "model.calibration=published",
                                                              "mesh.size=4", "time={end = 0.01, steps = 2}"});
  EXPECT_NEAR(measure(run.last(), "gauge_mouth"), 0.01, 1e-7);
  EXPECT_NEAR(measure(run.last(), "reaction_load_y") * measure(run.last(), "displacement_load_y") /
                  (2 * run.last().elastic_energy),
              1, 0.02);
}

TEST(FreeBody, BalancedTractionsNeedNoSupport) {
  Overrides pulled = {"boundary=[{on = 'left', traction = [-3, 0]}, {on = 'right', traction = [3, 0]}]",
                      "gauge=[{name = 'long', from = [0, 0.5], to = [2, 0.5]}]"};
  EXPECT_NEAR(measure(simulate(block(""), pulled).last(), "gauge_long"), 0.06, 1e-8);
  pulled.emplace_back("boundary.1.traction=[2, 0]");
  EXPECT_THAT(mistake_in([&] { simulate(block(""), pulled); }), HasSubstr("not in balance"));
}

TEST(Supports, MistakesAreNamed) {
  const auto mistake = [](const char* text, const char* change) {
    return mistake_in([&] { simulate(text, {change}); });
  };
  EXPECT_THAT(mistake(cantilever, "boundary.grip.ux=0"),
              HasSubstr("boundary[1].force: it pushes the boundary in a direction"));
  EXPECT_THAT(mistake(cantilever, "boundary.grip.rigid=false"), HasSubstr("belongs to a rigid boundary"));
  EXPECT_THAT(mistake(cantilever, "boundary.grip.moment=factor"), HasSubstr("Add [control]"));
  EXPECT_THAT(mistake(indented, "tool.centre=[0, 40]"), HasSubstr("10 deep in the body"));
  EXPECT_THAT(mistake(indented, "tool.shape=sphere"), HasSubstr("the mesh is 2D"));
}

}  // namespace
}  // namespace amrc::test
