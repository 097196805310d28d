#include <numeric>
#include <utility>

#include "fem/integrals.hpp"
#include "physics/equilibrium.hpp"
#include "physics/finite_tangent.hpp"
#include "physics/load_path.hpp"

namespace amrc {
namespace {

/// Minimises the potential energy by Newton's method with a line search. Where the tangent is indefinite or the search
/// fails, the step is damped: each cell's matrix is made convex, and a Laplacian is added. The residual stays.
template <std::size_t Dim>
class FiniteEquilibrium final : public Equilibrium {
 public:
  FiniteEquilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::span<const DenseBlock> exterior)
      : body_(body),
        halo_(body.u_mesh().halo),
        fixed_(fixed),
        exterior_(exterior.begin(), exterior.end()),
        tangent_(body, fixed, body.all_cells()),
        solver_(displacement_solver(body, tangent_.sparsity(), exterior)) {
    for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
      rounding_ += 1e-15 * body.shapes[cell].volume * body.material(cell).rubber.mu;
    rounding_ = halo_.comm.sum(rounding_);
  }

  bool solve(const Loading& loading, Fields& fields) override {
    tolerated_ = most_lag;
    if (!exterior_.empty()) return follow(loading, fields);  // a patch's is not final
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
  static constexpr double least_damping = 1e-3;
  static constexpr double most_damping = 1e6;
  static constexpr double most_lag = 10 * tolerated_lag;

  /// A step may invert a cell only if it is folded already. In the core of a crack, a crushed cell counts as such: its
  /// barrier is too weak to steer the steps, which would creep along it.
  enum class Fold : std::uint8_t { none, crushed, inverted };

  struct Iterate {
    std::vector<double> u{};
    std::vector<double> forces{};  ///< this rank's share of those that are left over
    std::vector<Fold> folds{};
    double stored = 0;
    double potential = 0;
  };

  struct Step {
    std::vector<double> change{};
    double decrement = 0;  ///< twice the energy that it should gain
    bool moves_supports = false;
  };

  /// Stops once a step is to gain no more than `reduction` times as much as the first, or if that is above 0 and the
  /// first has levelled out.
  bool minimise(const Loading& loading, double reduction, Fields& fields) {
    constexpr int most_iterations = 400;  // a cavity that opens takes some hundreds
    degradations_ = body_.degradations(fields.v);
    // A transfer, or a cell that heals a little, may leave one inverted. It is slack until it has unfolded.
    Iterate now = evaluate(loading, fields.u, std::vector(degradations_.size(), Fold::inverted));
    double damping = 0;
    double last_decrement = std::numeric_limits<double>::infinity();
    double enough = 0;
    bool slow = false;
    for (int iteration = 0; iteration < most_iterations && damping < most_damping; ++iteration) {
      const std::optional<Step> step = find_step(loading, now, damping, slow);
      const double share = step ? search(loading, *step, now) : 0;
      if (!step || share == 0) {
        damping = std::max(10 * damping, least_damping);
        continue;
      }
      if (!step->moves_supports && share == 1 &&
          step->decrement * (1 + damping / least_damping) <= enough + 1e-10 * now.stored + 1e-9 * rounding_) {
        fields.u = now.u;
        return is_sound(now);
      }
      if (enough == 0 && reduction > 0) {
        enough = reduction * step->decrement;
        tolerated_ = std::clamp(0.2 * std::sqrt(step->decrement / now.stored), tolerated_lag, most_lag);
        if (share == 1 && damping == 0 && has_levelled_out(*step, now) && is_sound(now)) {
          fields.u = std::move(now.u);
          return true;
        }
      }
      slow = step->decrement > 0.1 * last_decrement;
      if (!step->moves_supports) last_decrement = step->decrement;
      if (share == 1) damping = damping > 2 * least_damping ? damping / 4 : 0;
    }
    return false;
  }

  [[nodiscard]] bool in_core(std::size_t cell) const { return degradations_[cell] < core_below * core_below; }

  [[nodiscard]] Fold fold_of(std::size_t cell, const Deformation<Dim>& deformation) const {
    if (deformation.inverted()) return Fold::inverted;
    return deformation.volume() < 0.02 && in_core(cell) ? Fold::crushed : Fold::none;
  }

  [[nodiscard, gnu::flatten]] Iterate evaluate(const Loading& loading, std::vector<double> u,
                                               std::vector<Fold> before) const {
    Iterate at{std::move(u), halo_.own_share(loading.force), std::move(before)};
    for (double& force : at.forces) force = -force;
    for (std::size_t cell = 0; cell < degradations_.size(); ++cell) {
      const FiniteCell<Dim> local(body_.material(cell), body_.gradient(cell, at.u), degradations_[cell],
                                  at.folds[cell] != Fold::none);
      at.folds[cell] = fold_of(cell, local.deformation());
      at.stored += add_inner_forces(body_, cell, local, at.u, at.forces);
    }
    double outside = 0;
    for (const DenseBlock& block : exterior_) outside += block.add_product(at.u, at.forces) / 2;
    at.stored = halo_.comm.sum(at.stored);
    at.potential = at.stored + outside - inner(halo_, loading.force, at.u);
    return at;
  }

  [[nodiscard]] std::optional<Step> find_step(const Loading& loading, const Iterate& now, double damping,
                                              bool exactly) {
    if (!tangent_.factor(*solver_, now.u, degradations_, damping, exactly ? 0 : tolerated_)) return std::nullopt;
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
      Iterate next = evaluate(loading, std::move(u), now.folds);
      // The law changes for a cell that unfolds, so the two energies cannot be compared.
      const bool any_will_do = step.moves_supports || halo_.comm.any(unfolds(now, next));
      const double limit = now.potential - 1e-4 * share * step.decrement +
                           1e-12 * std::max(now.stored, std::abs(now.potential)) + rounding_;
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

  [[nodiscard]] bool unfolds(const Iterate& from, const Iterate& to) const {
    for (std::size_t cell = 0; cell < degradations_.size(); ++cell)
      if (from.folds[cell] == Fold::inverted && to.folds[cell] != Fold::inverted &&
          degradations_[cell] > FiniteCell<Dim>::slack_below)
        return true;
    return false;
  }

  /// Cells that are joined at their facets' centres alone can each turn over without inverting, but not their vertices.
  [[nodiscard]] bool has_turned_over(std::size_t cell, std::span<const double> u) const {
    Corners<Dim> corners = vectors_at<Dim>(u, body_.mesh.cells[cell]);
    for (std::size_t a = 0; a <= Dim; ++a) corners[a] += body_.mesh.points[body_.mesh.cells[cell][a]];
    return Shape<Dim>::of(corners).volume <= 0;
  }

  /// Only a cell in the core of a crack may stay inverted, and only a damaged one turned over.
  [[nodiscard]] bool is_sound(const Iterate& at) const {
    constexpr double intact_above = 0.9;
    bool sound = true;
    for (std::size_t cell = 0; cell < degradations_.size() && sound; ++cell)
      sound = (at.folds[cell] != Fold::inverted || in_core(cell)) &&
              (degradations_[cell] < intact_above || !has_turned_over(cell, at.u));
    return !halo_.comm.any(!sound);
  }

  const Body<Dim>& body_;
  const Halo& halo_;
  std::span<const std::uint8_t> fixed_;
  std::vector<DenseBlock> exterior_;
  FiniteTangent<Dim> tangent_;
  std::unique_ptr<LinearSolver> solver_;
  LoadPath path_{halo_};  ///< of the steps in which v has rested
  std::vector<double> degradations_;
  double tolerated_ = tolerated_lag;  ///< in the tangent; more while each sweep changes u by much
  double rounding_ = 0;               ///< of the energy, whose terms cancel at small strain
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
