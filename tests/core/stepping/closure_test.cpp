// Cracks that close, and the classical models' splits.

#include "support/meshes.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

constexpr double intact_force = 0.001 * 210e3 / (1 - 0.3 * 0.3);

void expect_contact(const StepRecord& pressed, const StepRecord& pulled, double intact = intact_force) {
  EXPECT_TRUE(pressed.converged && pulled.converged);
  std::cout << "of the intact force: " << -measure(pressed, "reaction_top_y") / intact << " pressed, "
            << measure(pulled, "reaction_top_y") / intact << " pulled\n";
  EXPECT_NEAR(-measure(pressed, "reaction_top_y") / intact, 0.955, 0.05);
  EXPECT_NEAR(measure(pulled, "reaction_top_y") / intact, 0, 0.01);
}

TEST(Closure, AnInitialCrackCarriesOnlyCompressionOnAnyMesh) {
  for (const std::optional<MeshData>& mesh : {std::optional<MeshData>(), {grid(2, {25, 25})}, {grid(2, {14, 31}, 0.3)}})
    for (const char* crack : {"crack.points=[[-1, 0.51], [2, 0.51]]", "crack.points=[[0, 0.48], [1, 0.48]]"}) {
      const Solution run = simulate(cut_block(), {crack}, mesh);
      expect_contact(run.steps[0], run.steps[1]);
    }
  EXPECT_NEAR(measure(simulate(cut_block(), {"model.closure=false"}).steps[0], "reaction_top_y") / intact_force, 0,
              1e-4);
}

TEST(Closure, ADiscCutsABlock) {
  const Solution run = simulate(cut_block(),
                                {"model={length = 0.06, closure = true}", "boundary.2={at = [0, 0, 0], ux = 0, uz = 0}",
                                 "boundary.3={on = 'left', ux = 0}", "boundary.4={on = 'back', uz = 0}",
                                 "crack.0={centre = [0.5, 0.52, 0.5], normal = [0, 1, 0], radius = 2}"},
                                grid(3, {8, 24, 8}, 0.15));
  expect_contact(run.steps[0], run.steps[1], 0.001 * 210e3);
}

TEST(Closure, ACrackThatGrewAndWasCoarsenedClosesOnAnyMesh) {
  for (const std::optional<MeshData>& mesh : {std::optional<MeshData>(), {grid(2, {19, 27}, 0.3)}}) {
    const Solution run = simulate(cut_block(),
                                  {"crack.points=[[0, 0.51], [0.2, 0.51]]", "time.end=12", "time.steps=12",
                                   "boundary.top.uy=0.001 * (t < 10.5 ? t : 2 * t - 23)"},
                                  mesh);
    EXPECT_LT(run.last().cells, run.steps[0].cells);
    EXPECT_GT(run.last().fracture_energy, 0.7 * 2.7);
    expect_contact(run.steps[10], run.steps[11]);
  }
}

// One crack grows while another, far from it, is pressed shut and then opens.
TEST(Closure, APatchAgreesWithTheWholeBody) {
  for (const char* law :
       {"model.closure=true", "model={plane = 'strain', length = 0.04, fracture = 'at1', split = 'spectral'}"}) {
    Overrides overrides = {law,
                           "mesh.to=[4, 1]",
                           "adapt.h_min=0.02",
                           "time={end = 1, steps = 20}",
                           "material=[{young = 210e3, poisson = 0.3, toughness = 2.7}]",
                           "model.fracture=at1",
                           "crack=[{points = [[0, 0.51], [0.5, 0.51]]}, {points = [[3.2, 0.51], [3.6, 0.51]]}]",
                           "boundary.top.uy=0.012 * t * (1 - x / (2 + 2 * t))"};
    Stopwatch stopwatch;
    const Case spec = parse(cut_block(), overrides);
    const std::unique_ptr<Simulation> patched = Simulation::create(spec, load_mesh(spec), {}, stopwatch);
    overrides.emplace_back("solver.condense=false");
    const Solution whole = simulate(cut_block(), overrides);
    for (const StepRecord& expected : whole.steps) {
      const StepRecord step = patched->advance();
      EXPECT_TRUE(step.converged);
      EXPECT_NEAR(step.elastic_energy / expected.elastic_energy, 1, 0.005) << law << ", step " << step.step;
    }
    EXPECT_GT(whole.last().fracture_energy, 0.3 * 2.7);
    EXPECT_GT(stopwatch.seconds()[static_cast<std::size_t>(Phase::condensation)], 0);
  }
}

// A uniform strain breaks AT1 when twice its driving energy is 3 Gc / (8 eps).
TEST(Splits, DamageStartsWhereTheirTensileEnergySays) {
  constexpr double mu = 210e3 / 2.6;
  constexpr double lambda = 1.5 * mu;
  const auto onset = [](const std::string& split, const char* sign) {
    const Solution run =
        simulate(cut_block(), {"model={plane = 'strain', fracture = 'at1', length = 0.2, split = '" + split + "'}",
                               "crack=[]", "boundary.2={on = ['left', 'right'], ux = 0}", "adapt.mode=off",
                               std::string("boundary.top.uy=") + sign + "t", "time={end = 0.008, steps = 160}"});
    const auto first = std::ranges::find_if(run.steps, [](const StepRecord& step) { return step.v_min < 1; });
    return first == run.steps.end() ? 1 : first->time;
  };
  const auto expected = [](double modulus) { return std::sqrt(3 * 2.7 / (8 * 0.2) / modulus); };
  EXPECT_NEAR(onset("spectral", ""), expected(lambda + 2 * mu), 5e-5);
  EXPECT_NEAR(onset("none", "-"), expected(lambda + 2 * mu), 5e-5);
  EXPECT_NEAR(onset("volumetric-deviatoric", "-"), expected(4 * mu / 3), 5e-5);
  EXPECT_EQ(onset("spectral", "-"), 1);
}

TEST(Splits, TheCoarseWakeOpensAndCloses) {
  for (const char* split : {"model.split=spectral", "model.split=volumetric-deviatoric"}) {
    const Solution run =
        simulate(cut_block(), {"model.closure=false", "model.fracture=at1", split}, grid(2, {14, 31}, 0.3));
    expect_contact(run.steps[0], run.steps[1]);
  }
}

// Newton's method alone finds no equilibrium once this strip is severed, so the step would be cut down.
TEST(Splits, TheSpectralOneSeversAStripWithinOneStep) {
  const std::string strip = R"(mesh = { shape = "rectangle", from = [0, 0], to = [0.3, 0.1], size = 0.01 }
model = { plane = "stress", fracture = "at1", split = "spectral", length = 0.004 }
material = [{ young = 6.3e10, poisson = 0.25, toughness = 45 }]
crack = [{ points = [[0.13, 0], [0.13, 0.05]] }]
boundary = [{ on = "left", ux = 0 }, { at = [0, 0], uy = 0 }, { name = "end", on = "right", ux = "2e-5 * t" }]
time = { end = 2, steps = 2 })";
  const Solution run = simulate(strip, {});
  ASSERT_EQ(run.steps.size(), 2);
  EXPECT_TRUE(run.last().converged);
  EXPECT_NEAR(run.last().fracture_energy / (45 * 0.05), 1.2, 0.2);
  const double force = measure(run.last(), "reaction_end_x");
  EXPECT_LT(force, 0.1 * measure(run.steps[0], "reaction_end_x"));
  EXPECT_NEAR(force * 4e-5 / 2 / run.last().elastic_energy, 1, 1e-3);  // Clapeyron's theorem holds in equilibrium
}

TEST(At2, AUniformBarFollowsItsClosedFormAndDoesNotHeal) {
  const Solution run = simulate(cut_block(), {"model={plane = 'stress', fracture = 'at2', length = 0.2}", "crack=[]",
                                              "boundary.top.uy=0.004 / t"});
  const double v = 1 / (1 + 210e3 * 0.004 * 0.004 * 0.2 / 2.7);
  for (const StepRecord& step : run.steps) {
    EXPECT_NEAR(step.v_min, v, 1e-6);
    EXPECT_NEAR(measure(step, "reaction_top_y"), v * v * 210e3 * 0.004 / step.time, 1e-2);
    EXPECT_NEAR(step.fracture_energy, 2.7 / 2 * (1 - v) * (1 - v) / 0.2, 1e-5);
  }
}

TEST(At2, AdaptivityAgreesWithTheUniformMesh) {
  Overrides overrides = {"model.fracture=at2", "model.length=0.06", "time.steps=35", "solver.tolerance=1e-4"};
  const Solution adapted = simulate(plate(), overrides);
  overrides.emplace_back("adapt.mode=uniform");
  const Solution uniform = simulate(plate(), overrides);
  EXPECT_NEAR(measure(adapted.peak("reaction_top_y"), "reaction_top_y") /
                  measure(uniform.peak("reaction_top_y"), "reaction_top_y"),
              1, 0.03);
  EXPECT_LT(adapted.last().cells, uniform.last().cells);
}

}  // namespace
}  // namespace amrc::test
