#include <numeric>

#include "physics/equilibrium.hpp"
#include "physics/stiffness.hpp"

namespace amrc {
namespace {

std::vector<int> all_cells(std::size_t count) {
  std::vector<int> cells(count);
  std::iota(cells.begin(), cells.end(), 0);
  return cells;
}

template <std::size_t Dim>
class LinearEquilibrium final : public Equilibrium {
 public:
  LinearEquilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::span<const DenseBlock> exterior)
      : halo_(body.mesh.halo),
        stiffness_(body, fixed, all_cells(body.cell_count())),
        solver_(make_solver(
            halo_, exterior.empty() ? body.solvers().for_displacement(halo_.comm.size()) : LinearMethod::direct,
            body.problem.spec.solver.petsc_options)) {
    Sparsity sparsity = stiffness_.sparsity();
    sparsity.additions = exterior;
    solver_->analyse(sparsity);
  }

  bool solve(const Loading& loading, Fields& fields) override {
    stiffness_.factor(*solver_, fields.v, loading.inertia.factor);
    std::vector<double>& u = fields.u = halo_.own_share(loading.force);
    stiffness_.add_loads(loading, fields.thermal_strain, u);
    halo_.sum(u, Dim);
    if (!solver_->solve(u, Accuracy::full))
      throw std::runtime_error(
          "the iterative solver did not converge. Set solver.linear = \"direct\", or raise model.residual_stiffness");
    for (std::size_t i = 0; i < u.size(); ++i) u[i] += loading.displacement[i];
    return true;
  }

  void respond(std::span<double> forces) override {
    halo_.sum(forces, Dim);
    solver_->solve(forces, Accuracy::rough);  // a poor answer only slows the sweeps
  }

 private:
  const Halo& halo_;
  Stiffness<Dim> stiffness_;
  std::unique_ptr<LinearSolver> solver_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed,
                                                     std::span<const DenseBlock> exterior) {
  return std::make_unique<LinearEquilibrium<Dim>>(body, fixed, exterior);
}

template std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<2>&, std::span<const std::uint8_t>,
                                                              std::span<const DenseBlock>);
template std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<3>&, std::span<const std::uint8_t>,
                                                              std::span<const DenseBlock>);

}  // namespace amrc
