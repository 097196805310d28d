#include "stepping/staggered.hpp"

#include "adapt/remesher.hpp"
#include "fem/integrals.hpp"

#include "physics/sweep_derivative.hpp"
#include "stepping/acceleration.hpp"

namespace amrc {
namespace {

/// A step ends only after a thorough sweep. If that just fails, more of them follow: loose and thorough sweeps in turn
/// could undo each other for ever.
template <class Scope>
Scope next_scope(Scope last, int sweeps, double change_in_tolerances) {
  constexpr int sweeps_per_look = 8;  // at the whole body
  constexpr double just_failed = 30;
  if (change_in_tolerances < (last == Scope::thorough ? just_failed : 1)) return Scope::thorough;
  return sweeps % sweeps_per_look == 0 ? Scope::body : Scope::band;
}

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
Outcome Staggered<Dim>::run(const SweepConditions& conditions, const SweepWatch& watch, Fields& fields) {
  using enum Outcome::Reason;
  std::optional<Loading> shedding;
  if (body_.mesh.comm().any(!conditions.loading.carried.empty())) shedding = conditions.loading;
  const Loading& loading = shedding ? *shedding : conditions.loading;
  const Bounds& bounds = conditions.bounds;
  const Allowance& allowance = conditions.allowance;
  const SolverSpec& solver = body_.problem.spec.solver;
  const double scale = std::pow(body_.length, Dim / 2.0);
  const bool watch_energy = std::isfinite(allowance.fracture_energy);
  const double most_energy =
      allowance.fracture_energy + (watch_energy ? fracture_energy(body_, fields.v(), marks_.wake) : 0);
  const bool is_loose = equilibrium_->is_loose() && body_.can_crack();
  std::unique_ptr<Accelerator> accelerator = make_accelerator(solver.acceleration, is_loose, body_.mesh.halo);
  phase_field_.release_switches();

  constexpr int most_stalled = 10;  // sweeps in a row whose v neither moves nor solves its equation
  int stalled = 0;
  double change = 0;

  Scope scope = is_loose && conditions.goes_on ? Scope::body : Scope::thorough;
  for (int sweeps = 1;; ++sweeps) {
    stopwatch_.enter(Phase::equilibrium);
    if (shedding) shed_loads(body_, fields.v(), &bounds, *shedding);
    if (!((is_loose ? scope == Scope::thorough : sweeps == 1) ? equilibrium_->solve(loading, fields)
                                                              : equilibrium_->update(loading, fields)))
      return {no_equilibrium, sweeps, change};
    if (!body_.can_crack()) return {converged, sweeps, change};
    if (max_norm(body_.mesh.halo, fields.u()) > allowance.displacement) return {came_apart, sweeps, change};

    stopwatch_.enter(Phase::phase_field);
    if (!load(scope, conditions, fields)) return {left_domain, sweeps, change};
    const std::vector<double> input = fields.v();
    if (is_loose) phase_field_.relax(bounds, scope == Scope::thorough, fields.v());
    const bool solved = is_loose ? scope == Scope::thorough : phase_field_.solve(bounds, solver.tolerance, fields.v());
    change = l2_distance(body_, phase_field_.band(), input, fields.v()) / scale;
    if (watch_energy && fracture_energy(body_, fields.v(), marks_.wake) > most_energy)
      return {cracked_too_much, sweeps, change};
    if (solved && change < solver.tolerance) return {converged, sweeps, change};
    stalled = change < solver.tolerance ? stalled + 1 : 0;
    if (sweeps >= allowance.sweeps || stalled == most_stalled) return {out_of_sweeps, sweeps, change};

    stopwatch_.enter(Phase::acceleration);
    if (is_loose && change < solver.tolerance) {
      accelerator = make_accelerator(solver.acceleration, is_loose, body_.mesh.halo);  // for the thorough sweeps
    } else {
      fields.v() = accelerator->next({
          .input = input,
          .output = fields.v(),
          .displacement = fields.u(),
          .imbalance = [&] { return imbalance(body_, loading, fields, input); },
          .derivative =
              [&] { return SweepDerivative<Dim>(body_, *equilibrium_, phase_field_, loading, fields, input); },
      });
    }
    if (is_loose) scope = next_scope(scope, sweeps, change / solver.tolerance);
    bounds.clip(fields.v());
    if (!watch.goes_on(body_.mesh.comm(), {stopped, sweeps, change})) return {stopped, sweeps, change};
  }
}

template class Staggered<2>;
template class Staggered<3>;

}  // namespace amrc
