#pragma once

#include <memory>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"
#include "parallel/shared_failure.hpp"
#include "physics/bearing_solver.hpp"

namespace amrc {

/// The relative error up to which a cell keeps a stale matrix. Any more would spoil the extrapolation of sweeps.
inline constexpr double stale_tolerance = 3e-3;

/// The displacement at fixed v. Every call is collective.
class Equilibrium {
 public:
  Equilibrium() = default;
  Equilibrium(const Equilibrium&) = delete;
  Equilibrium& operator=(const Equilibrium&) = delete;
  virtual ~Equilibrium() = default;

  /// Moves u to the solution. Returns false if none was found from there, although a smaller step may have one.
  [[nodiscard]] virtual bool solve(const Loading& loading, Fields& fields) = 0;

  /// Solves again after a change of v alone. The error is a small fraction of the change of u, so sweeps get more
  /// exact as they converge.
  [[nodiscard]] virtual bool update(const Loading& loading, Fields& fields) = 0;

  /// Whether an update goes only part of the way, from the present u.
  [[nodiscard]] virtual bool is_loose() const { return false; }

  /// Whether u depends on the present v. If it does not, one sweep is all that a step needs.
  [[nodiscard]] virtual bool follows_v() const { return true; }

  /// Turns this rank's part of some forces into the displacement that they cause, with the last tangent and the
  /// supports at rest. It needs no factorisation.
  virtual void solve_tangent(std::span<double> forces, Accuracy accuracy) = 0;
};

/// For the explicit scheme, which has found u before the sweep begins.
class GivenDisplacement final : public Equilibrium {
 public:
  bool solve(const Loading& /*loading*/, Fields& /*fields*/) override { return true; }
  bool update(const Loading& /*loading*/, Fields& /*fields*/) override { return true; }
  [[nodiscard]] bool follows_v() const override { return false; }
  void solve_tangent(std::span<double> forces, Accuracy /*accuracy*/) override { std::ranges::fill(forces, 0.0); }
};

/// Turns forces, complete at shared nodes, into their displacement. Throws a SharedFailure if the solver gives up.
inline void solve_fully(LinearSolver& solver, std::span<double> forces, Accuracy accuracy = Accuracy::full) {
  if (!solver.solve(forces, accuracy))
    throw SharedFailure(
        "the iterative solver did not converge. Set solver.linear = \"direct\", or raise model.residual_stiffness");
}

/// Collective.
template <std::size_t Dim>
LinearMethod displacement_method(const Body<Dim>& body, std::span<const DenseBlock> exterior) {
  return exterior.empty() ? body.solvers().for_displacement(body.mesh.comm().size()) : LinearMethod::direct;
}

/// A solver of that method, which has analysed the cells' matrix together with the exterior. Collective.
template <std::size_t Dim>
std::unique_ptr<BearingSolver> displacement_solver(const Body<Dim>& body, Sparsity cells,
                                                   std::span<const DenseBlock> exterior) {
  auto solver = std::make_unique<BearingSolver>(
      make_solver(body.space.nodes.halo, displacement_method(body, exterior), body.problem.spec.solver.petsc_options));
  cells.additions = exterior;
  solver->analyse(cells);
  return solver;
}

// The solvers for each kind of solid law. `exterior` is the stiffness of what surrounds a patch. Each keeps a reference
// to the body.

/// For a linear law.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior);

/// For a law whose cracks close, which is piecewise linear.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_closure_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior);

/// For a law at finite strain.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior);

/// For a body with metals, at any strain.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_plastic_equilibrium(const Body<Dim>& body);

/// Whether a step is dynamic, and so short that a wave crosses only a few cells. Its matrix is then well conditioned.
/// Collective.
template <std::size_t Dim>
bool is_short_step(const Body<Dim>& body, double mass_factor);

/// For a linear law in a short step, which needs no factors.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_wave_equilibrium(const Body<Dim>& body);

/// Adds the contact with tools and the problem's single unknowns to a solver for its law.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_constrained_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior,
                                                          std::unique_ptr<Equilibrium> inner);

/// Chooses the solver by the traits of the body's law.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_law_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior) {
  const SolidTraits& law = body.problem.solid;
  expects(!law.plastic || exterior.empty());
  if (body.problem.spec.model.is_explicit) return std::make_unique<GivenDisplacement>();
  if (law.linear) return make_linear_equilibrium(body, exterior);
  if (law.plastic) return make_plastic_equilibrium(body);
  return law.finite_strain ? make_finite_equilibrium(body, exterior) : make_closure_equilibrium(body, exterior);
}

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior = {}) {
  if (!body.problem.is_constrained()) return make_law_equilibrium(body, exterior);
  return make_constrained_equilibrium(body, exterior, make_law_equilibrium(body, exterior));
}

}  // namespace amrc
