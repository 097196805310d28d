#include "stepping/staggered.hpp"

#include <utility>

#include "adapt/remesher.hpp"
#include "fem/integrals.hpp"

#include "fem/crack_fluid.hpp"
#include "linear/dense.hpp"
#include "physics/sweep_derivative.hpp"

namespace amrc {

namespace {

/// Tells when a tip may have left the cells that its fluid has reached. Moving by eps changes v by about 1 somewhere.
template <std::size_t Dim>
class FluidLead {
 public:
  FluidLead(const Body<Dim>& body, const std::vector<double>& v)
      : halo_(body.mesh.halo), has_fluid_(!body.problem.fluids.empty()) {
    if (has_fluid_) last_v_ = v;
  }

  /// Collective.
  [[nodiscard]] bool is_used_up(const std::vector<double>& v) {
    if (!has_fluid_) return false;
    add_scaled(last_v_, -1, v);
    travel_ += max_norm(halo_, std::exchange(last_v_, v));
    return travel_ > fluid_lead;
  }

 private:
  const Halo& halo_;
  bool has_fluid_;
  std::vector<double> last_v_;
  double travel_ = 0;
};

}  // namespace

template <std::size_t Dim>
Staggered<Dim>::Staggered(const Body<Dim>& body, std::unique_ptr<Equilibrium> equilibrium, CellMarks marks,
                          Stopwatch& stopwatch)
    : body_(body),

      marks_(std::move(marks)),
      stopwatch_(stopwatch),
      equilibrium_(std::move(equilibrium)),
      phase_field_(body) {}

template <std::size_t Dim>
bool Staggered<Dim>::load(Scope scope, const SweepConditions& conditions, const Fields& fields) {
  scope == Scope::band ? phase_field_.load_band(fields, conditions.bounds) : phase_field_.load(fields);
  const Indicator<Dim> indicator{body_, phase_field_.drives(), fields.v(), conditions.bounds};
  for (std::size_t cell = 0; cell < marks_.rim.size(); ++cell)
    if (marks_.rim[cell] != 0 && indicator.is_tip(cell)) return false;
  if (scope != Scope::band) return !Remesher<Dim>::is_due(indicator, conditions.adapt);
  return !body_.mesh.comm().any(std::ranges::any_of(
      phase_field_.band(), [&](int cell) { return Remesher<Dim>::is_due(indicator, conditions.adapt, cell); }));
}

template <std::size_t Dim>
typename Staggered<Dim>::Scope Staggered<Dim>::first_scope(const SweepConditions& conditions) const {
  return is_loose() && conditions.goes_on ? Scope::body : Scope::thorough;
}

/// Loose sweeps end only with a thorough one. If that just fails, more of them follow: loose and thorough sweeps in
/// turn could undo each other for ever.
template <std::size_t Dim>
typename Staggered<Dim>::Scope Staggered<Dim>::next_scope(Scope last, int sweeps, double change_in_tolerances) const {
  constexpr int sweeps_per_look = 8;  // at the whole body
  constexpr double just_failed = 30;
  if (!is_loose()) return Scope::body;
  if (change_in_tolerances < (last == Scope::thorough ? just_failed : 1)) return Scope::thorough;
  return sweeps % sweeps_per_look == 0 ? Scope::body : Scope::band;
}

template <std::size_t Dim>
std::optional<Outcome::Reason> Staggered<Dim>::start_sweep(Scope scope, const SweepConditions& conditions,
                                                           const Loading& loading, Fields& fields) {
  using enum Outcome::Reason;
  if (!(scope == Scope::thorough ? equilibrium_->solve(loading, fields) : equilibrium_->update(loading, fields)))
    return no_equilibrium;
  if (!body_.can_crack()) return converged;
  if (max_norm(body_.mesh.halo, fields.u()) > conditions.allowance.displacement) return came_apart;
  stopwatch_.enter(Phase::phase_field);
  if (!load(scope, conditions, fields)) return left_domain;
  return std::nullopt;
}

template <std::size_t Dim>
bool Staggered<Dim>::end_sweep(Scope scope, const Bounds& bounds, std::vector<double>& v) {
  if (!is_loose()) return phase_field_.solve(bounds, body_.problem.spec.solver.tolerance, v);
  phase_field_.relax(bounds, scope == Scope::thorough, v);
  return scope == Scope::thorough;
}

template <std::size_t Dim>
void Staggered<Dim>::extrapolate(Accelerator& accelerator, const Loading& loading, const std::vector<double>& input,
                                 Fields& fields) {
  stopwatch_.enter(Phase::acceleration);
  fields.v() = accelerator.next({
      .input = input,
      .output = fields.v(),
      .displacement = fields.u(),
      .imbalance = [&] { return imbalance(body_, loading, fields, input); },
      .derivative = [&] { return SweepDerivative<Dim>(body_, *equilibrium_, phase_field_, loading, fields, input); },
  });
}

template <std::size_t Dim>
Outcome Staggered<Dim>::run(const SweepConditions& conditions, const SweepWatch& watch, Fields& fields) {
  using enum Outcome::Reason;
  const bool sheds = body_.mesh.comm().any(!conditions.loading.carried.empty());
  Loading shedding = sheds ? conditions.loading : Loading();
  const Loading& loading = sheds ? shedding : conditions.loading;
  const Allowance& allowance = conditions.allowance;
  const SolverSpec& solver = body_.problem.spec.solver;
  const double scale = std::pow(body_.length, Dim / 2.0);
  const auto watched_energy = [&] {
    return std::isfinite(allowance.fracture_energy) ? fracture_energy(body_, fields.v(), marks_.wake) : 0;
  };
  const double most_energy = allowance.fracture_energy + watched_energy();
  const auto new_accelerator = [&] { return make_accelerator(solver.acceleration, is_loose(), body_.mesh.halo); };
  std::unique_ptr<Accelerator> accelerator = new_accelerator();
  phase_field_.release_switches();

  constexpr int most_stalled = 10;  // sweeps in a row whose v neither moves nor solves its equation
  int stalled = 0;
  FluidLead<Dim> lead(body_, fields.v());
  double change = 0;
  Scope scope = first_scope(conditions);
  for (int sweeps = 1;; ++sweeps) {
    stopwatch_.enter(Phase::equilibrium);
    shed_loads(body_, fields.v(), &conditions.bounds, shedding);
    if (const auto reason = start_sweep(scope, conditions, loading, fields)) return {*reason, sweeps, change};
    const std::vector<double> input = fields.v();
    const bool solved = end_sweep(scope, conditions.bounds, fields.v());
    change = l2_distance(body_, phase_field_.band(), input, fields.v()) / scale;
    const bool is_small = change < solver.tolerance;
    if (watched_energy() > most_energy) return {cracked_too_much, sweeps, change};
    if (solved && (is_small || !equilibrium_->follows_v())) return {converged, sweeps, change};
    stalled = static_cast<int>(is_small) * (stalled + 1);
    if (sweeps >= allowance.sweeps || stalled == most_stalled) return {out_of_sweeps, sweeps, change};

    if (is_loose() && is_small) {
      accelerator = new_accelerator();  // for the thorough sweeps
    } else {
      extrapolate(*accelerator, loading, input, fields);
    }
    scope = next_scope(scope, sweeps, change / solver.tolerance);
    conditions.bounds.clip(fields.v());
    if (lead.is_used_up(fields.v())) return {left_domain, sweeps, change};
    if (!watch.goes_on(body_.mesh.comm(), {stopped, sweeps, change})) return {stopped, sweeps, change};
  }
}

template class Staggered<2>;
template class Staggered<3>;

}  // namespace amrc
