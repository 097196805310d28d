// A patch with its condensed exterior, on all ranks, against the whole body.

#include "stepping/patch.hpp"

#include "adapt/remesher.hpp"
#include "fem/integrals.hpp"
#include "linear/dense.hpp"
#include "stepping/state_transfer.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// By how much the patch misses the displacement after the load has grown from t = 1, as a share of its change.
template <std::size_t Dim>
double patch_error(const Overrides& overrides, double growth) {
  const Case spec = parse(rubber_strip(), overrides);
  const Problem<Dim> problem(spec, load_mesh(spec));
  State<Dim> state = initial_state(problem, {}, Remesher<Dim>(problem, Communicator::world()).first_mesh());
  const Body<Dim>& body = state.body();
  const Conditions<Dim>& conditions = state.conditions();
  const Halo& halo = body.space.nodes.halo;
  const auto solved = [&](double time, Fields fields) {
    EXPECT_TRUE(make_equilibrium(body)->solve(conditions.loading(time), fields));
    return fields;
  };
  const auto distance = [&](std::vector<double> a, const std::vector<double>& b) {
    add_scaled(a, -1, b);
    return max_norm(halo, a);
  };
  const Fields start =
      solved(1, {Dim, std::vector<double>(body.space.size(), 0), std::vector<double>(body.node_count(), 0.9)});
  const Fields exact = solved(1 + growth, start);

  std::vector<Zone> zones(body.cell_count(), Zone::outside);
  for (std::size_t cell = 0; cell < zones.size(); ++cell)  // across the seams, and up to a support
    if (const Vector<Dim> centre = centroid(body.mesh.corners(cell)); std::hypot(centre[0] - 3.5, centre[1] - 1.4) < 1)
      zones[cell] = Zone::core;
  Multifrontal interior;
  Stopwatch stopwatch;
  state.fields = start;
  Patch<Dim> patch(state, {body.mesh, zones}, {}, interior, stopwatch);
  Fields fields = start;
  const Outcome outcome =
      patch.run({conditions.loading(1 + growth), {start.v(), start.v()}, spec.adapt, {.sweeps = 1}}, {}, fields);
  EXPECT_NE(outcome.reason, Outcome::Reason::no_equilibrium);
  return distance(fields.u(), exact.u()) / distance(start.u(), exact.u());
}

template <std::size_t Dim>
void expect_second_order(const Overrides& overrides) {
  SCOPED_TRACE(testing::PrintToString(overrides));
  const double error = patch_error<Dim>(overrides, 0.04);
  EXPECT_LT(error, 0.02);
  EXPECT_GT(error / patch_error<Dim>(overrides, 0.02), 1.8);  // a wrong tangent would give 1
}

TEST(Patch, AtFiniteStrainItsErrorIsOfSecondOrder) {
  expect_second_order<2>({});
  expect_second_order<2>({"model.element=lagrange"});
  expect_second_order<2>({"model.plane=axisymmetric"});
  expect_second_order<3>({"model={strain = 'finite', length = 0.4}", "boundary.1.uz=0",
                          "mesh={shape = 'box', from = [0, 0, 0], to = [7, 2, 0.8]}"});
}

TEST(Patch, ACrackRunsThroughRubberAsOnTheWholeBody) {
  Overrides long_strip = {"mesh.to=[14, 2]", "time.steps=8", "time.end=0.8", "adapt.h_min=0.105"};
  const Solution patched = simulate(rubber_strip(), long_strip, {}, Communicator::world());
  long_strip.emplace_back("solver.condense=false");
  const Solution whole = simulate(rubber_strip(), long_strip);
  EXPECT_TRUE(patched.converged());
  EXPECT_LT(whole.failure_time("reaction_top_y"), 1);
  EXPECT_EQ(patched.failure_time("reaction_top_y"), whole.failure_time("reaction_top_y"));
  EXPECT_NEAR(patched.last().fracture_energy / whole.last().fracture_energy, 1, 0.01);
}

}  // namespace
}  // namespace amrc::test
