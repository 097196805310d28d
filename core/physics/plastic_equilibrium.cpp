#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "fem/integrals.hpp"
#include "input/metal_spec.hpp"
#include "physics/equilibrium.hpp"
#include "physics/newton.hpp"
#include "physics/plastic_balance.hpp"

namespace amrc {
namespace {

constexpr NewtonOptions plastic_newton{.max_iterations = 80};  // beyond that, a shorter step is the faster way

// A step's decrement is twice the energy that it should gain. No tangent is much stiffer than the elastic one, so the
// decrement bounds the error of the stress with any of them.
constexpr double settled_decrement = 1e-10;  // of the elastic energy
constexpr double energy_at_rest = 1e-6;      // of that at first yield; it stands in for the energy of an unloaded body
constexpr double loose_reduction = 1e-2;     // of the first decrement; between two sweeps, u need not be exact
constexpr double fast_reduction = 1e-2;      // while a step reduces the decrement this much, the factors are kept

constexpr int most_trials = 12;         // of a line search
constexpr double searched_slope = 0.5;  // of the decrement: with less slope left, the search ends

// At finite strain, a neck or a buckle can make the tangent indefinite.
constexpr double least_stiffening = 0.03;
constexpr double most_stiffening = 1e3;
constexpr double stiffening_factor = 4;  // after a failure; each step then halves it

/// What the solves on one mesh share.
template <std::size_t Dim>
struct PlasticModel {
  explicit PlasticModel(const Body<Dim>& body)
      : halo(body.space.nodes.halo),
        fixed(body.space.fixed),
        balance(body),
        solver(displacement_solver(body, balance.sparsity(), {})) {
    for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
      if (const auto* metal = std::get_if<Metal>(&body.material(cell).solid))
        least_energy += energy_at_rest * body.geometry[cell].volume *
                        std::pow(metal->plasticity.given->hardening.initial_stress(), 2) / (6 * metal->plasticity.mu);
    least_energy = halo.comm.sum(least_energy);
  }

  const Halo& halo;
  std::span<const std::uint8_t> fixed;
  PlasticBalance<Dim> balance;
  std::unique_ptr<BearingSolver> solver;
  double least_energy = 0;
  double stiffening = 0;  ///< for the next tangent, since a failed factorisation costs as much as a good one
};

/// Newton's method for the fields' u, with a search for the point where the energy levels out along each step.
template <std::size_t Dim>
class PlasticSystem final : public NewtonSystem {
 public:
  /// With a `reduction` above 0, it stops once the decrement is that fraction of the first.
  PlasticSystem(PlasticModel<Dim>& model, const Loading& loading, Fields& fields, double reduction)
      : model_(model),
        loading_(loading),
        fields_(fields),
        reduction_(reduction),
        now_(model.balance.evaluate(loading, fields)),
        choice_{.stiffening = model.stiffening},
        gap_(fields.u().size()) {
    for (std::size_t i = 0; i < gap_.size(); ++i)
      gap_[i] = model.fixed[i] != 0 ? loading.displacement[i] - fields.u()[i] : 0;
    moves_supports_ = max_norm(model.halo, gap_) > 0;
    model.solver->rest_on(loading.bearings);
  }

  /// The last factors judge the new forces, and their step is kept if it promises enough.
  bool is_solved() override {
    if (steps_ == 0) return false;
    const double before = decrement_;
    if (!substitute()) return has_step_ = false;
    has_step_ = steps_ > 1 && decrement_ < fast_reduction * before;
    return decrement_ <= forcing_target_ + negligible();
  }

  /// A load step starts with the tangent of further flow, unless the step that this gives turns the flow back. If there
  /// is no step to tell by, the caller may move on with the tangent, and the elastic one cannot overshoot.
  bool find_step() override {
    if (std::exchange(has_step_, false)) return true;
    if (!model_.balance.factor(*model_.solver, fields_, choice_) || !substitute()) return false;
    if (steps_ > 0 || reduction_ > 0 || !model_.balance.is_poised()) return true;
    if ((moves_supports_ || decrement_ > negligible()) && !model_.balance.unloads(fields_, step_)) return true;
    return model_.balance.factor(*model_.solver, fields_, {false, choice_.stiffening}) && substitute();
  }

  bool take_step(bool /*may_shorten*/) override {
    const std::vector<double> start = fields_.u();
    model_.balance.soften();
    if (!(moves_supports_ ? move(start, 1) : search(start))) {
      fields_.u() = start;
      now_ = model_.balance.evaluate(loading_, fields_);
      return false;
    }
    if (steps_++ == 0 && !moves_supports_) forcing_target_ = reduction_ * decrement_;
    moves_supports_ = false;
    choice_.stiffening = choice_.stiffening > least_stiffening ? choice_.stiffening / 2 : 0;
    model_.stiffening = choice_.stiffening;
    return true;
  }

  bool regularise() override {
    choice_.stiffening = std::max(stiffening_factor * choice_.stiffening, least_stiffening);
    return choice_.stiffening <= most_stiffening;
  }

 private:
  [[nodiscard]] double negligible() const { return settled_decrement * (now_.stored + model_.least_energy); }

  /// Finds the step for the present forces with the last factors.
  bool substitute() {
    std::vector<double> forces(now_.unbalanced.size());
    std::ranges::transform(now_.unbalanced, forces.begin(), std::negate());
    if (moves_supports_) {
      model_.balance.subtract(fields_, gap_, forces);
      add_bearing_forces<Dim>(resting(loading_.bearings), gap_, 1, forces);
    }
    model_.halo.sum(forces, Dim);
    step_ = forces;
    if (!model_.solver->solve(step_, Accuracy::step)) return false;
    decrement_ = inner(model_.halo, forces, step_);
    if (moves_supports_) std::ranges::transform(step_, gap_, step_.begin(), std::plus());
    return decrement_ >= 0;
  }

  /// Returns whether the body is sound there.
  bool move(const std::vector<double>& start, double fraction) {
    for (std::size_t i = 0; i < start.size(); ++i)
      fields_.u()[i] = model_.fixed[i] != 0 ? loading_.displacement[i] : start[i] + fraction * step_[i];
    now_ = model_.balance.evaluate(loading_, fields_);
    return now_.is_sound;
  }

  /// The energy's slope along the step rises from -decrement, steeply where cells stop flowing. False position closes
  /// in on its zero, but keeps away from the ends of the bracket.
  bool search(const std::vector<double>& start) {
    constexpr double margin = 0.15;
    const double tolerated = searched_slope * decrement_ + negligible();
    Vector<2> low = {0, -decrement_};  // the fraction and the slope
    Vector<2> high = {1, std::numeric_limits<double>::infinity()};
    double fraction = 1;
    for (int trial = 0; trial < most_trials; ++trial) {
      const double slope = move(start, fraction) ? slope_along_step() : std::numeric_limits<double>::infinity();
      if (std::abs(slope) <= tolerated || (slope < 0 && trial == 0)) return true;
      if (trial == 0) model_.balance.stiffen_reversed();
      (slope < 0 ? low : high) = {fraction, slope};
      fraction = std::lerp(low[0], high[0], std::clamp(low[1] / (low[1] - high[1]), margin, 1 - margin));
    }
    return low[0] > 0 && move(start, low[0]);
  }

  [[nodiscard]] double slope_along_step() const {
    return model_.halo.comm.sum(std::transform_reduce(step_.begin(), step_.end(), now_.unbalanced.begin(), 0.0));
  }

  PlasticModel<Dim>& model_;
  const Loading& loading_;
  Fields& fields_;
  double reduction_;
  typename PlasticBalance<Dim>::Forces now_;
  typename PlasticBalance<Dim>::TangentChoice choice_;
  std::vector<double> gap_;  ///< how far the supports have yet to move
  std::vector<double> step_;
  double decrement_ = 0;
  double forcing_target_ = 0;
  int steps_ = 0;
  bool moves_supports_ = false;
  bool has_step_ = false;
};

template <std::size_t Dim>
class PlasticEquilibrium final : public Equilibrium {
 public:
  explicit PlasticEquilibrium(const Body<Dim>& body) : model_(body) {}

  bool solve(const Loading& loading, Fields& fields) override { return iterate(loading, fields, 0); }
  bool update(const Loading& loading, Fields& fields) override { return iterate(loading, fields, loose_reduction); }

  void solve_tangent(std::span<double> forces, Accuracy accuracy) override {
    model_.halo.sum(forces, Dim);
    model_.solver->solve(forces, accuracy);
  }

 private:
  bool iterate(const Loading& loading, Fields& fields, double reduction) {
    PlasticSystem<Dim> system(model_, loading, fields, reduction);
    return solve_by_newton(system, plastic_newton);
  }

  PlasticModel<Dim> model_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_plastic_equilibrium(const Body<Dim>& body) {
  return std::make_unique<PlasticEquilibrium<Dim>>(body);
}

template std::unique_ptr<Equilibrium> make_plastic_equilibrium(const Body<2>&);
template std::unique_ptr<Equilibrium> make_plastic_equilibrium(const Body<3>&);

}  // namespace amrc
