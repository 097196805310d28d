#include <numeric>
#include <utility>

#include "fem/integrals.hpp"
#include "physics/equilibrium.hpp"
#include "physics/finite_potential.hpp"
#include "physics/finite_tangent.hpp"
#include "physics/load_path.hpp"
#include "physics/newton.hpp"

namespace amrc {
namespace {

constexpr NewtonOptions finite_newton{.max_iterations = 400};  // a cavity that opens takes some hundreds
constexpr double most_damping = 1e6;

// A step's decrement is twice the energy that it should gain. These bound it, as fractions of the stored energy.
constexpr double converged_decrement = 1e-10;  // an error of 1e-5 in u, before a last step that squares it
constexpr double far_decrement = 1e-4;         // above this, the iterate counts as far from equilibrium
constexpr double rounding_decrement = 1e-9;    // of FinitePotential::rounding instead, for a body at rest

// Between two sweeps u need not be exact. These trade Newton's steps and factors against further sweeps.
constexpr double sweep_reduction = 2e-2;      // of the first step's decrement
constexpr double level_slope = 0.15;          // of a step's decrement: with less slope left, one step is enough
constexpr double staleness_per_change = 0.2;  // a tangent may be this stale, times the relative change of u
constexpr double most_staleness = 10 * stale_tolerance;
constexpr double slow_reduction = 0.1;  // if a step reduces the decrement by less, all matrices are renewed

// Armijo's line search.
constexpr int most_halvings = 10;
constexpr double sufficient_decrease = 1e-4;
constexpr double energy_rounding = 1e-12;

/// What the minimisations on one mesh share.
template <std::size_t Dim>
struct FiniteModel {
  FiniteModel(const Body<Dim>& body, std::span<const DenseBlock> exterior)
      : halo(body.space.nodes.halo),
        fixed(body.space.fixed),
        potential(body, exterior),
        tangent(body, body.all_cells()),
        solver(displacement_solver(body, tangent.sparsity(), exterior)) {}

  const Halo& halo;
  std::span<const std::uint8_t> fixed;
  FinitePotential<Dim> potential;
  FiniteTangent<Dim> tangent;
  std::unique_ptr<BearingSolver> solver;
  double staleness = stale_tolerance;  ///< tolerated in the tangent; more while each sweep changes u by much
};

/// Minimises the potential energy with a line search. Where the tangent is indefinite or the search fails, the matrix
/// is damped. The residual is not, so the solution stays the same.
template <std::size_t Dim>
class Minimisation final : public NewtonSystem {
 public:
  /// With a `reduction` above 0, it stops once the decrement is that fraction of the first.
  Minimisation(FiniteModel<Dim>& model, const Loading& loading, const Fields& fields, double reduction)
      : model_(model), loading_(loading), reduction_(reduction), now_(model.potential.start(loading, fields)) {
    model.solver->rest_on(loading.bearings);
  }

  /// Returns whether it has found a sound equilibrium. The last iterate goes into `u` if it has converged.
  bool run(std::vector<double>& u) {
    if (!solve_by_newton(*this, finite_newton)) return false;
    const bool sound = levelled_out_ || model_.potential.is_sound(now_);
    u = std::move(now_.u);
    return sound;
  }

  bool is_solved() override { return converged_ || levelled_out_; }

  bool find_step() override {
    const double staleness = slow_ ? 0 : model_.staleness;
    if (!model_.tangent.factor(*model_.solver, now_.u, model_.potential.degradations(), damping_, staleness))
      return false;
    std::vector<double> gap(now_.u.size());
    std::vector<double> forces(now_.u.size());
    for (std::size_t i = 0; i < gap.size(); ++i) {
      gap[i] = model_.fixed[i] != 0 ? loading_.displacement[i] - now_.u[i] : 0;
      forces[i] = -now_.forces[i];
    }
    moves_supports_ = max_norm(model_.halo, gap) > 0;
    if (moves_supports_) {
      model_.tangent.subtract(gap, forces);
      add_bearing_forces<Dim>(resting(loading_.bearings), gap, 1, forces);
    }
    model_.halo.sum(forces, Dim);
    step_ = forces;
    if (!model_.solver->solve(step_, Accuracy::step)) return false;
    decrement_ = inner(model_.halo, forces, step_);
    for (std::size_t i = 0; i < gap.size(); ++i) step_[i] += gap[i];
    return true;
  }

  bool take_step(bool /*may_shorten*/) override {
    const double fraction = search();
    if (fraction == 0) return false;
    const bool took_full_step = fraction == 1;
    const double target =
        forcing_target_ + converged_decrement * now_.stored + rounding_decrement * model_.potential.rounding();
    const double undamped_decrement = decrement_ * (1 + damping_.laplacian / Damping::least);
    converged_ = took_full_step && !moves_supports_ && undamped_decrement <= target;
    if (converged_) return true;

    if (forcing_target_ == 0 && reduction_ > 0) {
      forcing_target_ = reduction_ * decrement_;
      model_.staleness =
          std::clamp(staleness_per_change * std::sqrt(decrement_ / now_.stored), stale_tolerance, most_staleness);
      levelled_out_ = took_full_step && damping_ == Damping{} && is_level() && model_.potential.is_sound(now_);
    }
    slow_ = decrement_ > slow_reduction * last_decrement_;
    if (!moves_supports_) last_decrement_ = decrement_;
    if (took_full_step) damping_ = damping_.lowered();
    return true;
  }

  bool regularise() override {
    damping_ = damping_.raised(last_decrement_ > far_decrement * now_.stored);
    return damping_.laplacian < most_damping;
  }

 private:
  using Iterate = typename FinitePotential<Dim>::Point;

  /// Takes as much of the step as lowers the energy or, while the supports move, as inverts no cell. Returns that
  /// fraction.
  double search() {
    const FinitePotential<Dim>& potential = model_.potential;
    for (int halvings = 0; halvings < most_halvings; ++halvings) {
      const double fraction = std::ldexp(1, -halvings);
      std::vector<double> u = now_.u;
      for (std::size_t i = 0; i < u.size(); ++i)
        u[i] = model_.fixed[i] != 0 && halvings == 0 ? loading_.displacement[i] : u[i] + fraction * step_[i];
      Iterate next = potential.at(loading_, std::move(u), now_.folds);
      const bool any_will_do = moves_supports_ || potential.unfolds(now_, next);
      const double limit = now_.potential - sufficient_decrease * fraction * decrement_ +
                           energy_rounding * std::max(now_.stored, std::abs(now_.potential)) + potential.rounding();
      if (std::isfinite(next.potential) && (any_will_do || next.potential <= limit)) {
        now_ = std::move(next);
        return fraction;
      }
    }
    return 0;
  }

  /// Whether little is left to gain along the step just taken. Unlike a further step, this test costs no factors.
  [[nodiscard]] bool is_level() const {
    const double slope = std::transform_reduce(now_.forces.begin(), now_.forces.end(), step_.begin(), 0.0);
    return std::abs(model_.halo.comm.sum(slope)) < level_slope * decrement_;
  }

  FiniteModel<Dim>& model_;
  const Loading& loading_;
  double reduction_;
  Iterate now_;
  Damping damping_;
  std::vector<double> step_;
  double decrement_ = 0;
  double last_decrement_ = std::numeric_limits<double>::infinity();
  double forcing_target_ = 0;
  bool moves_supports_ = false;
  bool slow_ = false;
  bool converged_ = false;
  bool levelled_out_ = false;
};

template <std::size_t Dim>
class FiniteEquilibrium final : public Equilibrium {
 public:
  FiniteEquilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior)
      : is_patch_(!exterior.empty()), model_(body, exterior) {}

  bool solve(const Loading& loading, Fields& fields) override {
    model_.staleness = most_staleness;
    if (is_patch_) return update(loading, fields);  // a patch's solution is not final
    if (const std::optional<std::vector<double>> guess = path_.extrapolate(loading))
      for (std::size_t i = 0; i < guess->size(); ++i)
        fields.u()[i] = model_.fixed[i] != 0 ? loading.displacement[i] : (*guess)[i];
    if (!Minimisation<Dim>(model_, loading, fields, 0).run(fields.u())) return false;
    path_.record(loading, fields.u());
    return true;
  }

  bool update(const Loading& loading, Fields& fields) override {
    path_.forget();
    return Minimisation<Dim>(model_, loading, fields, sweep_reduction).run(fields.u());
  }

  void solve_tangent(std::span<double> forces, Accuracy accuracy) override {
    model_.halo.sum(forces, Dim);
    model_.solver->solve(forces, accuracy);
  }

 private:
  bool is_patch_;
  FiniteModel<Dim> model_;
  LoadPath path_{model_.halo};  ///< of the steps in which v has rested
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior) {
  return std::make_unique<FiniteEquilibrium<Dim>>(body, exterior);
}

template std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<2>&, std::span<const DenseBlock>);
template std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<3>&, std::span<const DenseBlock>);

}  // namespace amrc
