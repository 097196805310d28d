#include "physics/equilibrium.hpp"
#include "physics/stiffness.hpp"

namespace amrc {
namespace {

/// With a factorisation, cells keep their matrices for as long as they are nearly right, and the difference acts as a
/// force, taken at the last solution. Each solve then leaves at most that share of the change of u undone.
template <std::size_t Dim>
class LinearEquilibrium final : public Equilibrium {
 public:
  LinearEquilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::span<const DenseBlock> exterior)
      : body_(body),
        halo_(body.mesh.halo),
        stiffness_(body, fixed, body.all_cells(), may_lag(displacement_method(body, exterior)) ? tolerated_lag : 0),
        solver_(displacement_solver(body, stiffness_.sparsity(), exterior)) {}

  bool solve(const Loading& loading, Fields& fields) override {
    return follow(loading, fields) && (!halo_.comm.any(stiffness_.lags()) || follow(loading, fields));
  }

  bool follow(const Loading& loading, Fields& fields) override {
    if (!body_.model().unilateral()) return solve_with(nullptr, loading, fields), true;
    constexpr int most_iterations = 300;
    constexpr int full_steps = 8;  // they find most contacts sooner, but may cycle
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      const Contact<Dim> contact(body_, loading, fields);
      const std::vector<double> start = fields.u;
      solve_with(&contact, loading, fields);
      if (contact.holds()) return true;
      if (iteration < full_steps) continue;
      const double share = contact.best_share(start);
      for (std::size_t i = 0; i < start.size(); ++i) fields.u[i] = std::lerp(start[i], fields.u[i], share);
    }
    return false;
  }

  void respond(std::span<double> forces) override {
    halo_.sum(forces, Dim);
    solver_->solve(forces, Accuracy::rough);  // a poor answer only slows the sweeps
  }

 private:
  [[nodiscard]] bool may_lag(LinearMethod method) const {
    return (method == LinearMethod::direct || method == LinearMethod::mumps) && !body_.model().unilateral();
  }

  void solve_with(const Contact<Dim>* contact, const Loading& loading, Fields& fields) {
    if (!stiffness_.factor(*solver_, fields.v, loading.inertia.factor, contact)) throw SingularStiffness();
    std::vector<double>& u = fields.u = halo_.own_share(loading.force);
    stiffness_.add_loads(loading, fields.thermal_strain, u);
    stiffness_.add_lag(free_u_, u);
    if (contact) contact->add_loads(u);
    halo_.sum(u, Dim);
    if (!solver_->solve(u, Accuracy::full))
      throw std::runtime_error(
          "the iterative solver did not converge. Set solver.linear = \"direct\", or raise model.residual_stiffness");
    free_u_ = u;
    for (std::size_t i = 0; i < u.size(); ++i) u[i] += loading.displacement[i];
  }

  const Body<Dim>& body_;
  const Halo& halo_;
  Stiffness<Dim> stiffness_;
  std::unique_ptr<LinearSolver> solver_;
  std::vector<double> free_u_;  ///< the last solution, less the prescribed displacement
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
