#include <optional>

#include "linear/dense.hpp"
#include "physics/crack_closure.hpp"
#include "physics/equilibrium.hpp"
#include "physics/interior_path.hpp"
#include "physics/newton.hpp"
#include "physics/stiffness.hpp"

namespace amrc {
namespace {

/// Whole steps find most of the closed cells sooner than searched ones, but they may cycle.
constexpr NewtonOptions closure_newton{.max_iterations = 16, .full_steps = 8};
constexpr NewtonOptions interior_newton{.max_iterations = 200};

/// Between two sweeps, this much of the change of the stress may be wrong. The next sweep corrects it.
constexpr double closure_slack = 0.1;

/// And so much in the first sweep, which may be the only one. A linear law's stale matrices leave as much.
constexpr double first_slack = stale_tolerance * stale_tolerance;

/// Finds the cells that are closed. Each step solves the linear problem of those that were closed before it.
template <std::size_t Dim>
class ClosureSystem final : public NewtonSystem {
 public:
  ClosureSystem(const Body<Dim>& body, Stiffness<Dim>& stiffness, LinearSolver& solver,
                std::span<const DenseBlock> exterior, const Loading& loading, Fields& fields, double tolerance)
      : body_(body),
        stiffness_(stiffness),
        solver_(solver),
        exterior_(exterior),
        loading_(loading),
        fields_(fields),
        tolerance_(tolerance) {}

  /// The following steps are those of an interior point method.
  void go_inside() { path_.emplace(closure_.value(), fields_.u()); }

  bool is_solved() override { return solved_; }

  bool find_step() override {
    CrackClosure<Dim>& closure =
        path_ ? closure_.value() : closure_.emplace(body_, stiffness_.sparsity().cells, loading_, fields_);
    if (path_) path_->linearise(closure);
    if (!stiffness_.factor(solver_, fields_.v(), loading_.inertia.factor, closure.matrices())) {
      if (path_) return false;  // the earlier steps have shown that the body is held
      throw SingularStiffness();
    }
    end_ = body_.mesh.halo.own_share(loading_.force);
    stiffness_.add_loads(loading_, fields_.view(field::eigenstrain), end_);
    closure.add_loads(loading_, fields_.view(field::eigenstrain), end_);
    add_bearing_forces<Dim>(loading_.bearings, loading_.displacement, 1, end_);
    body_.mesh.halo.sum(end_, Dim);
    solve_fully(solver_, end_);
    add_scaled(end_, 1, loading_.displacement);
    return true;
  }

  bool take_step(bool may_shorten) override {
    std::vector<double>& u = fields_.u();
    solved_ = closure_->holds_at(start_, end_, tolerance_);
    double fraction = 1;
    if (may_shorten && !solved_)
      fraction = path_ ? path_->advance(*closure_, end_) : closure_->best_fraction(u, end_, exterior_);
    for (std::size_t i = 0; i < u.size(); ++i) u[i] = std::lerp(u[i], end_[i], fraction);
    return true;
  }

 private:
  const Body<Dim>& body_;
  Stiffness<Dim>& stiffness_;
  LinearSolver& solver_;
  std::span<const DenseBlock> exterior_;
  const Loading& loading_;
  Fields& fields_;
  double tolerance_;
  std::optional<CrackClosure<Dim>> closure_;
  std::optional<InteriorPath<Dim>> path_;
  // The error is judged by the change since here. The cells of a crack may go on opening and closing for many
  // steps, which hardly move the rest, so one step's own change is no measure.
  std::vector<double> start_ = fields_.u();
  std::vector<double> end_;  ///< the displacement after a whole step
  bool solved_ = false;
};

template <std::size_t Dim>
class ClosureEquilibrium final : public Equilibrium {
 public:
  ClosureEquilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior)
      : body_(body),
        exterior_(exterior.begin(), exterior.end()),
        stiffness_(body, body.all_cells()),
        solver_(displacement_solver(body, stiffness_.sparsity(), exterior)) {}

  bool solve(const Loading& loading, Fields& fields) override { return iterate(loading, first_slack, fields); }

  bool update(const Loading& loading, Fields& fields) override { return iterate(loading, closure_slack, fields); }

  void solve_tangent(std::span<double> forces, Accuracy accuracy) override {
    body_.mesh.halo.sum(forces, Dim);
    solver_->solve(forces, accuracy);
  }

 private:
  bool iterate(const Loading& loading, double tolerance, Fields& fields) {
    solver_->rest_on(loading.bearings);
    ClosureSystem<Dim> system(body_, stiffness_, *solver_, exterior_, loading, fields, tolerance);
    if (solve_by_newton(system, closure_newton)) return true;
    system.go_inside();
    return solve_by_newton(system, interior_newton);
  }

  const Body<Dim>& body_;
  std::vector<DenseBlock> exterior_;
  Stiffness<Dim> stiffness_;
  std::unique_ptr<BearingSolver> solver_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_closure_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior) {
  return std::make_unique<ClosureEquilibrium<Dim>>(body, exterior);
}

template std::unique_ptr<Equilibrium> make_closure_equilibrium(const Body<2>&, std::span<const DenseBlock>);
template std::unique_ptr<Equilibrium> make_closure_equilibrium(const Body<3>&, std::span<const DenseBlock>);

}  // namespace amrc
