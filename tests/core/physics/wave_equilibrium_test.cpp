// The iterations of a short dynamic step, on all ranks, against a factorisation.

#include "adapt/remesher.hpp"
#include "fem/integrals.hpp"
#include "linear/dense.hpp"
#include "physics/equilibrium.hpp"
#include "physics/momentum.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

template <std::size_t Dim>
struct ShortStep {
  explicit ShortStep(const Overrides& overrides) : spec(parse(wave_plate(), overrides)) {
    fields.add({&field::eigenstrain, 1, std::vector<double>(body.cell_count(), 1e-5)});
    std::array arrays = {fields.u(), fields.u(), fields.u()};
    const Motion motion{arrays[0], arrays[1], arrays[2]};
    for (std::size_t i = 0; i < motion.u.size(); ++i) {
      const Vector<Dim>& point = body.mesh.points[i / Dim];
      motion.u[i] = 1e-4 * std::sin(point[0] + static_cast<double>(i % Dim));
      motion.velocity[i] = 300 * std::cos(point[1]);
    }
    Hht(0.1, 2e-7).add_inertia(motion, loading);
  }

  [[nodiscard]] double distance(std::vector<double> a, const std::vector<double>& b) const {
    add_scaled(a, -1, b);
    return max_norm(body.mesh.halo, a);
  }

  [[nodiscard]] std::vector<double> factored() const {
    Fields exact = fields;
    EXPECT_TRUE(make_equilibrium(body)->solve(loading, exact));
    return exact.u();
  }

  Case spec;
  Problem<Dim> problem{spec, load_mesh(spec)};
  Body<Dim> body{problem, Remesher<Dim>(problem, Communicator::world()).first_mesh()};
  Conditions<Dim> conditions{body};
  Loading loading = conditions.loading(1e-6);
  Fields fields{Dim, std::vector<double>(loading.force.size(), 0), std::vector<double>(body.node_count(), 1)};
};

template <std::size_t Dim>
void expect_the_answer_of_factors(Overrides overrides) {
  overrides.emplace_back("boundary.1={on = 'bottom', uy = '30 * t'}");
  ShortStep<Dim> step(overrides);
  ASSERT_TRUE(is_short_step(step.body, step.loading.inertia.factor));
  const std::unique_ptr<Equilibrium> waves = make_wave_equilibrium(step.body);
  ASSERT_TRUE(waves->solve(step.loading, step.fields));
  const std::vector<double> whole = step.factored();
  EXPECT_LT(step.distance(step.fields.u(), whole), 1e-4 * step.distance(step.loading.inertia.predicted, whole));

  for (std::size_t node = 0; node < step.body.node_count(); ++node) {  // a hole, down to v = 0
    const Vector<Dim>& point = step.body.mesh.points[node];
    step.fields.v()[node] = std::clamp(std::hypot(point[0] - 11, point[1] - 1) - 1, 0.0, 1.0);
  }
  ASSERT_TRUE(waves->update(step.loading, step.fields));
  const double energy = measure_elastic(step.body, step.loading, step.fields, step.body.space.fixed).energy;
  std::vector<double> iterated = std::exchange(step.fields.u(), step.factored());
  EXPECT_NEAR(energy / measure_elastic(step.body, step.loading, step.fields, step.body.space.fixed).energy, 1, 1e-4);

  // Cells without stiffness or mass count for nothing.
  std::vector<double> before = whole;
  for (std::size_t i = 0; i < before.size(); ++i)
    if (step.fields.v()[i / Dim] == 0) before[i] = iterated[i] = step.fields.u()[i];
  EXPECT_LT(step.distance(iterated, step.fields.u()), 0.01 * step.distance(before, step.fields.u()));
}

TEST(ShortSteps, IterationsGiveTheAnswerOfFactors) {
  expect_the_answer_of_factors<2>({});
  expect_the_answer_of_factors<2>({"model.plane=axisymmetric", "model.density_exponent=0"});
  expect_the_answer_of_factors<3>(
      {"model={analysis = 'dynamic', length = 0.8}", "mesh={shape = 'box', from = [0, -6, 0], to = [22, 6, 1.5]}"});
}

TEST(ShortSteps, LongOnesAndThoseOfAChosenSolverAreNot) {
  const auto is_short = [](const Overrides& overrides, double duration) {
    return is_short_step(ShortStep<2>(overrides).body, Hht(0.1, duration).mass_factor());
  };
  EXPECT_TRUE(is_short({}, 1e-7));
  EXPECT_FALSE(is_short({}, 1e-5));
  EXPECT_FALSE(is_short({"solver.linear=mumps"}, 1e-7));
}

}  // namespace
}  // namespace amrc::test
