#include "physics/equilibrium.hpp"

#include <numeric>

#include "fem/integrals.hpp"

namespace amrc {
namespace {

std::vector<int> all_cells(std::size_t count) {
  std::vector<int> cells(count);
  std::iota(cells.begin(), cells.end(), 0);
  return cells;
}

}  // namespace

template <std::size_t Dim>
Equilibrium<Dim>::Equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed,
                              std::span<const DenseBlock> exterior)
    : body_(body),
      fixed_(fixed),
      stiffness_(body, fixed, all_cells(body.cell_count())),
      solver_(make_solver(
          body.mesh.halo,
          exterior.empty() ? body.solvers().for_displacement(body.mesh.comm().size()) : LinearMethod::direct,
          body.problem.spec.solver.petsc_options)) {
  Sparsity sparsity = stiffness_.sparsity();
  sparsity.additions = exterior;
  solver_->analyse(sparsity);
}

template <std::size_t Dim>
void Equilibrium<Dim>::solve(const Loading& loading, std::span<const double> v, std::vector<double>& u) {
  stiffness_.factor(*solver_, v);
  u = body_.mesh.halo.own_share(loading.force);
  stiffness_.lift(loading.displacement, u);
  body_.mesh.halo.sum(u, Dim);
  if (!solver_->solve(u, Accuracy::full))
    throw std::runtime_error(
        "the iterative solver did not converge. Set solver.linear = \"direct\", or raise model.residual_stiffness");
  for (std::size_t i = 0; i < u.size(); ++i) u[i] += loading.displacement[i];
}

template <std::size_t Dim>
void Equilibrium<Dim>::respond(std::span<double> forces) {
  body_.mesh.halo.sum(forces, Dim);
  solver_->solve(forces, Accuracy::rough);  // a poor answer only slows the sweeps
}

template <std::size_t Dim>
double Equilibrium<Dim>::imbalance(std::span<const double> u, std::span<const double> v) const {
  std::vector<double> forces(u.size(), 0);
  for (std::size_t cell = 0; cell < body_.cell_count(); ++cell)
    if (const double change = body_.degradation(cell, v) - stiffness_.degradation(cell); change != 0)
      add_vectors(forces, body_.mesh.cells[cell], change, body_.forces(cell, u));
  body_.mesh.halo.sum(forces, Dim);
  for (std::size_t i = 0; i < forces.size(); ++i) forces[i] = fixed_[i] != 0 ? 0 : forces[i];
  return std::sqrt(inner(body_.mesh.halo, forces, forces));
}

template class Equilibrium<2>;
template class Equilibrium<3>;

}  // namespace amrc
