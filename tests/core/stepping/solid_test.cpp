// Tetrahedra and iterative solvers, on however many ranks the test is run.

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

constexpr const char* force = "reaction_top_y";

Solution on_all_ranks(const std::string& text, const Overrides& overrides) {
  return simulate(text, overrides, {}, Communicator::world());
}

TEST(Solid, EverySolverFindsTheUniformStressInABox) {
  for (const std::string linear : {"direct", "mumps", "gamg", "boomeramg", "multigrid"}) {
    const Solution run = on_all_ranks(
        block(rollers()), {"mesh={shape = 'box', from = [0, 0, 0], to = [2, 1, 1], size = 0.15}",
                           "model={fracture = 'none'}", "boundary.2={name = 'top', on = 'top', uy = '0.01 * t'}",
                           "boundary.3={on = 'back', uz = 0}", "solver.linear=" + linear});
    EXPECT_NEAR(measure(run.last(), force), 2, 1e-4) << linear;
  }
}

TEST(Solid, PetscOptionsReachTheSolverAndItsFailureIsAnError) {
  EXPECT_THAT(
      [] {
        on_all_ranks(plate(), {"solver.linear=gamg", "solver.petsc_options=-ksp_max_it 2"});
      },
      testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("did not converge")));
}

TEST(Solid, ASlabHeldInZBreaksLikePlaneStrain) {
  const Solution plane = simulate(plate(), {"time.steps=35", "adapt.h_min=0.02"});
  const Overrides thin = {"time.steps=35",           "adapt.h_min=0.02",
                          "mesh.shape=box",          "mesh.from=[0, 0, 0]",
                          "mesh.to=[1, 1, 0.04]",    "model={length = 0.04}",
                          "boundary.2.at=[1, 0, 0]", "boundary.3={on = ['back', 'front'], uz = 0}"};
  const Solution slab = on_all_ranks(plate(), thin);
  EXPECT_TRUE(slab.converged());
  const auto expect_like = [&](const Solution& other, double thickness, double tolerance) {
    EXPECT_NEAR(measure(slab.steps[0], force) / thickness / measure(other.steps[0], force), 1, tolerance);
    EXPECT_NEAR(measure(slab.peak(force), force) / thickness / measure(other.peak(force), force), 1, tolerance);
    EXPECT_NEAR(slab.failure_time(force) / other.failure_time(force), 1, tolerance);
  };
  expect_like(plane, 0.04, 0.03);
  if (Communicator::world().size() == 2) expect_like(simulate(plate(), thin), 1, 0.01);
}

// The top half is held in x by nothing but the crack.
TEST(Solid, MultigridCopesWithAnOpenCrackAndALoosePiece) {
  const Solution direct = simulate(plate(), {"time.steps=10"});
  for (const std::string linear : {"gamg", "boomeramg"}) {
    const Solution run =
        on_all_ranks(plate(), {"time.steps=10", "solver.linear=" + linear, "solver.petsc_options=-ksp_max_it 2000"});
    EXPECT_TRUE(run.converged()) << linear;
    EXPECT_NEAR(measure(run.peak(force), force) / measure(direct.peak(force), force), 1, 1e-4);
    EXPECT_EQ(run.failure_time(force), direct.failure_time(force));
    EXPECT_NEAR(run.last().fracture_energy / direct.last().fracture_energy, 1, 0.01);
  }
}

}  // namespace
}  // namespace amrc::test
