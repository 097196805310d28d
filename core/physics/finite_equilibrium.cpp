#include <numeric>
#include <utility>

#include "fem/integrals.hpp"
#include "physics/equilibrium.hpp"
#include "physics/finite_potential.hpp"
#include "physics/finite_tangent.hpp"
#include "physics/load_path.hpp"

namespace amrc {
namespace {

/// Minimises the potential energy by Newton's method with a line search. Where the tangent is indefinite or the search
/// fails, the matrix is damped, and the residual stays.
template <std::size_t Dim>
class FiniteEquilibrium final : public Equilibrium {
 public:
  FiniteEquilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::span<const DenseBlock> exterior)
      : halo_(body.u_mesh().halo),
        fixed_(fixed),
        is_patch_(!exterior.empty()),
        potential_(body, exterior),
        tangent_(body, fixed, body.all_cells()),
        solver_(displacement_solver(body, tangent_.sparsity(), exterior)) {}

  bool solve(const Loading& loading, Fields& fields) override {
    tolerated_ = most_lag;
    if (is_patch_) return follow(loading, fields);  // its solution is not final
    if (const std::optional<std::vector<double>> guess = path_.extrapolate(loading))
      for (std::size_t i = 0; i < fixed_.size(); ++i)
        fields.u[i] = fixed_[i] != 0 ? loading.displacement[i] : (*guess)[i];
    if (!minimise(loading, 0, fields)) return false;
    path_.record(loading, fields.u);
    return true;
  }

  bool follow(const Loading& loading, Fields& fields) override {
    path_.forget();
    return minimise(loading, 2e-2, fields);
  }

  void respond(std::span<double> forces) override {
    halo_.sum(forces, Dim);
    solver_->solve(forces, Accuracy::rough);
  }

 private:
  static constexpr double most_damping = 1e6;
  static constexpr double most_lag = 10 * tolerated_lag;

  using Iterate = typename FinitePotential<Dim>::Point;

  struct Step {
    std::vector<double> change{};
    double decrement = 0;  ///< twice the energy that it should gain
    bool moves_supports = false;
  };

  /// Stops once a step is to gain no more than `reduction` times as much as the first, or if that is above 0 and the
  /// first has levelled out.
  bool minimise(const Loading& loading, double reduction, Fields& fields) {
    constexpr int most_iterations = 400;  // a cavity that opens takes some hundreds
    Iterate now = potential_.start(loading, fields);
    Damping damping;
    double last_decrement = std::numeric_limits<double>::infinity();
    double enough = 0;
    bool slow = false;
    for (int iteration = 0; iteration < most_iterations && damping.laplacian < most_damping; ++iteration) {
      const std::optional<Step> step = find_step(loading, now, damping, slow);
      const double share = step ? search(loading, *step, now) : 0;
      if (!step || share == 0) {
        damping = damping.raised(last_decrement > 1e-4 * now.stored);
        continue;
      }
      if (!step->moves_supports && share == 1 &&
          step->decrement * (1 + damping.laplacian / Damping::least) <=
              enough + 1e-10 * now.stored + 1e-9 * potential_.rounding()) {
        fields.u = now.u;
        return potential_.is_sound(now);
      }
      if (enough == 0 && reduction > 0) {
        enough = reduction * step->decrement;
        tolerated_ = std::clamp(0.2 * std::sqrt(step->decrement / now.stored), tolerated_lag, most_lag);
        if (share == 1 && damping == Damping{} && has_levelled_out(*step, now) && potential_.is_sound(now)) {
          fields.u = std::move(now.u);
          return true;
        }
      }
      slow = step->decrement > 0.1 * last_decrement;
      if (!step->moves_supports) last_decrement = step->decrement;
      if (share == 1) damping = damping.lowered();
    }
    return false;
  }

  [[nodiscard]] std::optional<Step> find_step(const Loading& loading, const Iterate& now, Damping damping,
                                              bool exactly) {
    if (!tangent_.factor(*solver_, now.u, potential_.degradations(), damping, exactly ? 0 : tolerated_))
      return std::nullopt;
    std::vector<double> gap(now.u.size());
    std::vector<double> forces(now.u.size());
    for (std::size_t i = 0; i < gap.size(); ++i) {
      gap[i] = fixed_[i] != 0 ? loading.displacement[i] - now.u[i] : 0;
      forces[i] = -now.forces[i];
    }
    Step step{.moves_supports = max_norm(halo_, gap) > 0};
    if (step.moves_supports) tangent_.subtract(gap, forces);
    halo_.sum(forces, Dim);
    step.change = forces;
    if (!solver_->solve(step.change, Accuracy::step)) return std::nullopt;
    step.decrement = inner(halo_, forces, step.change);
    for (std::size_t i = 0; i < gap.size(); ++i) step.change[i] += gap[i];
    return step;
  }

  /// Takes as much of the step as lowers the energy or, while the supports move, as inverts no cell. Returns the share.
  double search(const Loading& loading, const Step& step, Iterate& now) const {
    for (int halvings = 0; halvings < 10; ++halvings) {
      const double share = std::ldexp(1, -halvings);
      std::vector<double> u = now.u;
      for (std::size_t i = 0; i < u.size(); ++i)
        u[i] = fixed_[i] != 0 && halvings == 0 ? loading.displacement[i] : u[i] + share * step.change[i];
      Iterate next = potential_.at(loading, std::move(u), now.folds);
      const bool any_will_do = step.moves_supports || potential_.unfolds(now, next);
      const double limit = now.potential - 1e-4 * share * step.decrement +
                           1e-12 * std::max(now.stored, std::abs(now.potential)) + potential_.rounding();
      if (std::isfinite(next.potential) && (any_will_do || next.potential <= limit)) {
        now = std::move(next);
        return share;
      }
    }
    return 0;
  }

  /// Whether little is left to gain along a step that has been taken. Unlike a further step, this costs no factors.
  [[nodiscard]] bool has_levelled_out(const Step& step, const Iterate& at) const {
    const double slope = std::transform_reduce(at.forces.begin(), at.forces.end(), step.change.begin(), 0.0);
    return std::abs(halo_.comm.sum(slope)) < 0.15 * step.decrement;
  }

  const Halo& halo_;
  std::span<const std::uint8_t> fixed_;
  bool is_patch_;
  FinitePotential<Dim> potential_;
  FiniteTangent<Dim> tangent_;
  std::unique_ptr<LinearSolver> solver_;
  LoadPath path_{halo_};              ///< of the steps in which v has rested
  double tolerated_ = tolerated_lag;  ///< in the tangent; more while each sweep changes u by much
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed,
                                                     std::span<const DenseBlock> exterior) {
  return std::make_unique<FiniteEquilibrium<Dim>>(body, fixed, exterior);
}

template std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<2>&, std::span<const std::uint8_t>,
                                                              std::span<const DenseBlock>);
template std::unique_ptr<Equilibrium> make_finite_equilibrium(const Body<3>&, std::span<const std::uint8_t>,
                                                              std::span<const DenseBlock>);

}  // namespace amrc
