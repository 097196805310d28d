#include "physics/phase_field.hpp"

#include "adapt/remesher.hpp"
#include "physics/momentum.hpp"
#include "physics/sweep_derivative.hpp"
#include "support/meshes.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

// Beside a crack in an unloaded bar, v = 1 - (1 - x / (2 eps))^2 up to 2 eps, and each side holds Gc / 2.
TEST(PhaseField, TheProfileOfACrackConvergesAtSecondOrder) {
  const auto error = [](int divisions) {
    const Solution run = simulate(plate(),
                                  {"model={plane = 'stress', fracture = 'at1', length = 0.25}", "adapt.mode=off",
                                   "time.steps=1", "boundary=[{on = 'right', ux = 0, uy = 0}, {on = 'left', v = 0}]"},
                                  grid(2, {divisions, divisions}));
    const Frame& frame = run.frames.back();
    for (std::size_t node = 0; node < frame.phase_field().size(); ++node)
      EXPECT_NEAR(frame.phase_field()[node], 1 - std::pow(std::max(1 - frame.points[3 * node] / 0.5, 0.0), 2),
                  1.0 / divisions / divisions);
    return std::abs(run.last().fracture_energy - 2.7 / 2);
  };
  EXPECT_NEAR(std::log2(error(16) / error(32)), 2, 0.05);
}

TEST(PhaseField, TangentMatchesFiniteDifferences) {
  const CellGeometry<3> shape = CellGeometry<3>::of({{{0, 0, 0}, {1, 0.1, 0}, {0.2, 0.9, 0.1}, {0.3, 0.1, 1.2}}});
  const CrackModel law = CrackModel::at1(1, 0.3);
  const auto cell = [&](const Vector<4>& v) { return PhaseCell<3>{shape, law, {2.5, -1.5}, 1e-3, Moments<3>(v)}; };
  const Vector<4> v = {0.2, 0.9, 0.5, 0.7};
  std::array<double, 16> tangent{};
  cell(v).write_tangent(tangent);
  for (std::size_t b = 0; b < 4; ++b) {
    Vector<4> step{};
    step[b] = 1e-5;
    const Vector<4> change = cell(v + step).residual() - cell(v - step).residual();
    for (std::size_t a = 0; a < 4; ++a) EXPECT_NEAR(tangent[4 * a + b], change[a] / 2e-5, 1e-9);
  }
}

void expect_derivative_of_sweep(Overrides overrides, double tolerance) {
  SCOPED_TRACE(testing::PrintToString(overrides));
  overrides.insert(overrides.end(), {"adapt.mode=uniform", "adapt.h_min=0.02", "boundary.3={at = [0.5, 0.5], v = 0}"});
  const Case spec = parse(plate(), overrides);
  const Problem<2> problem(spec, load_mesh(spec));
  const Body<2> body(problem, Remesher<2>(problem, {}).first_mesh());
  const Conditions<2> conditions(body);
  PhaseField<2> phase_field(body);
  const Bounds bounds = conditions.bounds(0.6, std::vector<double>(body.node_count(), 1));
  Loading loading = conditions.loading(0.6);
  std::unique_ptr<Equilibrium> equilibrium = make_equilibrium(body);
  Fields fields{2, std::vector<double>(loading.force.size(), 0), bounds.upper};
  ASSERT_TRUE(equilibrium->solve(conditions.loading(0.5), fields));
  if (spec.model.dynamic) Hht(0.1, 0.01).add_inertia({fields.u(), fields.u(), fields.u()}, loading);
  const auto sweep = [&](std::vector<double> v) {
    fields.v() = std::move(v);
    for (int repeat = 0; repeat < 3; ++repeat) EXPECT_TRUE(equilibrium->solve(loading, fields));
    phase_field.release_switches();
    phase_field.load(fields);
    // A tolerance within rounding would end in a line search, which leaves the factors of a convex tangent.
    for (int repeat = 0; repeat < 3; ++repeat) phase_field.solve(bounds, 1e-11, fields.v());
    return fields.v();
  };
  const std::vector<double> v = sweep(sweep(bounds.upper));
  std::vector<double> direction(v.size());
  std::vector<double> moved = v;
  for (std::size_t node = 0; node < v.size(); ++node) {
    direction[node] = v[node] * (1 - v[node]) * (1 + std::sin(double(node)));
    moved[node] += 1e-6 * direction[node];
  }
  const std::vector<double> moved_image = sweep(moved);
  const std::vector<double> image = sweep(v);
  const std::vector<double> product =
      SweepDerivative<2>(body, *equilibrium, phase_field, loading, fields, v)(direction);
  EXPECT_GT(std::ranges::max(product), 0.01);
  for (std::size_t node = 0; node < v.size(); ++node)
    ASSERT_NEAR(product[node], (moved_image[node] - image[node]) / 1e-6, tolerance) << node;
}

TEST(PhaseField, TheDerivativeOfASweepMatchesFiniteDifferences) {
  expect_derivative_of_sweep({}, 1e-5);
  expect_derivative_of_sweep({"model.analysis=dynamic", "material.density=1000"}, 1e-5);
  expect_derivative_of_sweep({"model.strain=finite"}, 2e-3);  // its tangent is kept through small changes
}

}  // namespace
}  // namespace amrc::test
