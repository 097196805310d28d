#pragma once

#include <memory>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// The share by which a cell's matrix may be out of date. Any more would spoil the extrapolation of sweeps.
inline constexpr double tolerated_lag = 3e-3;

/// The displacement at fixed v. Every call is collective.
class Equilibrium {
 public:
  Equilibrium() = default;
  Equilibrium(const Equilibrium&) = delete;
  Equilibrium& operator=(const Equilibrium&) = delete;
  virtual ~Equilibrium() = default;

  /// Moves u to the solution. False if none was found from there; a smaller step may have one.
  [[nodiscard]] virtual bool solve(const Loading& loading, Fields& fields) = 0;

  /// The same after a change of v alone, to within a small share of the change of u. So sweeps get more exact as they
  /// converge.
  [[nodiscard]] virtual bool follow(const Loading& loading, Fields& fields) = 0;

  /// Turns this rank's share of some forces into the displacement that they cause where they act, with the last
  /// tangent and the supports at rest. It needs no factorisation.
  virtual void respond(std::span<double> forces) = 0;
};

/// Collective.
template <std::size_t Dim>
LinearMethod displacement_method(const Body<Dim>& body, std::span<const DenseBlock> exterior) {
  return exterior.empty() ? body.solvers().for_displacement(body.mesh.comm().size()) : LinearMethod::direct;
}

/// A solver of that method, which has analysed the cells' matrix together with the exterior. Collective.
template <std::size_t Dim>
std::unique_ptr<LinearSolver> displacement_solver(const Body<Dim>& body, Sparsity cells,
                                                  std::span<const DenseBlock> exterior) {
  std::unique_ptr<LinearSolver> solver =
      make_solver(body.u_mesh().halo, displacement_method(body, exterior), body.problem.spec.solver.petsc_options);
  cells.additions = exterior;
  solver->analyse(cells);
  return solver;
}

/// At small strain. `exterior` is the stiffness of what surrounds a patch. Keeps references to the body and `fixed`.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed,
                                                     std::span<const DenseBlock> exterior = {});

/// The same at finite strain, by Newton's method.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed,
                                                     std::span<const DenseBlock> exterior = {});

/// Whether a step is dynamic, and so short that a wave crosses only a few cells. Its matrix is then well conditioned.
/// Collective.
template <std::size_t Dim>
bool is_short_step(const Body<Dim>& body, double mass_factor);

/// For such a step, without factors. Keeps references to its arguments.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_wave_equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed);

/// The one for the body's kind of strain.
template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed,
                                              std::span<const DenseBlock> exterior = {}) {
  return (body.model().finite_strain ? make_finite_equilibrium<Dim> : make_linear_equilibrium<Dim>)(body, fixed,
                                                                                                    exterior);
}

}  // namespace amrc
