#include "linear/dense.hpp"
#include "physics/equilibrium.hpp"
#include "physics/stiffness.hpp"

namespace amrc {
namespace {

/// With a factorisation, cells keep their matrices for as long as they are nearly right, and the difference acts as a
/// force, taken at the last solution. Each solve then leaves at most stale_tolerance of the change of u undone.
template <std::size_t Dim>
class LinearEquilibrium final : public Equilibrium {
 public:
  LinearEquilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior)
      : halo_(body.space.nodes.halo),
        stiffness_(body, body.all_cells(), has_factors(displacement_method(body, exterior)) ? stale_tolerance : 0),
        solver_(displacement_solver(body, stiffness_.sparsity(), exterior)) {}

  bool solve(const Loading& loading, Fields& fields) override {
    return update(loading, fields) && (!halo_.comm.any(stiffness_.is_stale()) || update(loading, fields));
  }

  bool update(const Loading& loading, Fields& fields) override {
    solver_->rest_on(loading.bearings);
    if (!stiffness_.factor(*solver_, fields.v(), loading.inertia.factor)) throw SingularStiffness();
    std::vector<double> forces = halo_.own_share(loading.force);
    stiffness_.add_loads(loading, fields.view(field::eigenstrain), forces);
    add_bearing_forces<Dim>(loading.bearings, loading.displacement, 1, forces);
    stiffness_.correct_stale_cells(free_u_, forces);
    halo_.sum(forces, Dim);
    solve_fully(*solver_, forces);
    free_u_ = std::move(forces);
    std::ranges::transform(free_u_, loading.displacement, fields.u().begin(), std::plus());
    return true;
  }

  void solve_tangent(std::span<double> forces, Accuracy accuracy) override {
    halo_.sum(forces, Dim);
    solver_->solve(forces, accuracy);
  }

 private:
  static bool has_factors(LinearMethod method) {
    return method == LinearMethod::direct || method == LinearMethod::mumps;
  }

  const Halo& halo_;
  Stiffness<Dim> stiffness_;
  std::unique_ptr<BearingSolver> solver_;
  std::vector<double> free_u_;  ///< the last solution, less the prescribed displacement
};

/// With the multigrid, a solve within a step starts from the present u and only gets closer. The sweeps are an
/// iteration anyway, and end at the same state.
template <std::size_t Dim>
class IteratedEquilibrium final : public Equilibrium {
 public:
  explicit IteratedEquilibrium(const Body<Dim>& body)
      : halo_(body.mesh.halo),
        stiffness_(body, body.all_cells(), loose_stale_tolerance),
        solver_(displacement_solver(body, stiffness_.sparsity(), {})) {}

  [[nodiscard]] bool is_loose() const override { return true; }
  bool solve(const Loading& loading, Fields& fields) override { return iterate(loading, Accuracy::full, fields); }
  bool update(const Loading& loading, Fields& fields) override { return iterate(loading, Accuracy::loose, fields); }

  void solve_tangent(std::span<double> forces, Accuracy accuracy) override {
    halo_.sum(forces, Dim);
    solver_->solve(forces, accuracy);
  }

 private:
  static constexpr double loose_stale_tolerance = 0.1;  // less than a loose solve leaves undone

  bool iterate(const Loading& loading, Accuracy accuracy, Fields& fields) {
    solver_->rest_on(loading.bearings);
    if (!stiffness_.update(*solver_, fields.v(), loading.inertia.factor, accuracy == Accuracy::full))
      throw SingularStiffness();
    std::vector<double> free_u = fields.u();
    add_scaled(free_u, -1, loading.displacement);
    std::vector<double> forces = halo_.own_share(loading.force);
    stiffness_.add_loads(loading, fields.view(field::eigenstrain), forces);
    const double in_bearings = add_bearing_forces<Dim>(loading.bearings, loading.displacement, 1, forces);
    stiffness_.correct_stale_cells(free_u, forces);
    halo_.sum(forces, Dim);
    solver_->start_from(free_u, accuracy == Accuracy::full
                                    ? halo_.comm.sum(stiffness_.prescribed_energy(loading) + 2 * in_bearings)
                                    : 0);
    solve_fully(*solver_, forces, accuracy);
    std::ranges::transform(forces, loading.displacement, fields.u().begin(), std::plus());
    return true;
  }

  const Halo& halo_;
  Stiffness<Dim> stiffness_;
  std::unique_ptr<BearingSolver> solver_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior) {
  if (displacement_method(body, exterior) == LinearMethod::multigrid && !body.space.facets)
    return std::make_unique<IteratedEquilibrium<Dim>>(body);
  return std::make_unique<LinearEquilibrium<Dim>>(body, exterior);
}

template std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<2>&, std::span<const DenseBlock>);
template std::unique_ptr<Equilibrium> make_linear_equilibrium(const Body<3>&, std::span<const DenseBlock>);

}  // namespace amrc
