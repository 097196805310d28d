#include "stepping/staggered.hpp"

#include "adapt/remesher.hpp"
#include "fem/integrals.hpp"
#include "physics/sweep_derivative.hpp"
#include "stepping/acceleration.hpp"

namespace amrc {

template <std::size_t Dim>
Staggered<Dim>::Staggered(const Body<Dim>& body, std::unique_ptr<Equilibrium> equilibrium, CellMarks marks,
                          Stopwatch& stopwatch)
    : body_(body),

      marks_(std::move(marks)),
      stopwatch_(stopwatch),
      equilibrium_(std::move(equilibrium)),
      phase_field_(body) {}

template <std::size_t Dim>
bool Staggered<Dim>::must_stop(const std::vector<double>& v, const Bounds& bounds, const AdaptSpec& adapt) const {
  const Indicator<Dim> indicator{body_, phase_field_.drives(), v, bounds};
  for (std::size_t cell = 0; cell < marks_.rim.size(); ++cell)
    if (marks_.rim[cell] != 0 && indicator.is_tip(cell)) return true;
  return Remesher<Dim>::is_due(indicator, adapt);
}

template <std::size_t Dim>
Outcome Staggered<Dim>::run(const SweepConditions& conditions, const SweepWatch& watch, Fields& fields) {
  using enum Outcome::Reason;
  const Loading& loading = conditions.loading;
  const Bounds& bounds = conditions.bounds;
  const Allowance& allowance = conditions.allowance;
  const SolverSpec& solver = body_.problem.spec.solver;
  const double scale = std::pow(body_.length, Dim / 2.0);
  const bool watch_energy = std::isfinite(allowance.fracture_energy);
  const double most_energy =
      allowance.fracture_energy + (watch_energy ? fracture_energy(body_, fields.v(), marks_.wake) : 0);
  const std::unique_ptr<Accelerator> accelerator = make_accelerator(solver.acceleration, body_.mesh.halo);
  phase_field_.release_switches();

  constexpr int most_stalled = 10;  // sweeps in a row whose v neither moves nor solves its equation
  int stalled = 0;
  double change = 0;
  for (int sweeps = 1;; ++sweeps) {
    stopwatch_.enter(Phase::equilibrium);
    if (!(sweeps == 1 ? equilibrium_->solve(loading, fields) : equilibrium_->update(loading, fields)))
      return {no_equilibrium, sweeps, change};
    if (!body_.can_crack()) return {converged, sweeps, change};
    if (max_norm(body_.mesh.halo, fields.u()) > allowance.displacement) return {came_apart, sweeps, change};

    stopwatch_.enter(Phase::phase_field);
    phase_field_.load(fields);
    if (must_stop(fields.v(), bounds, conditions.adapt)) return {left_domain, sweeps, change};
    const std::vector<double> input = fields.v();
    const bool solved = phase_field_.solve(bounds, solver.tolerance, fields.v());
    change = l2_distance(body_, input, fields.v()) / scale;
    if (watch_energy && fracture_energy(body_, fields.v(), marks_.wake) > most_energy)
      return {cracked_too_much, sweeps, change};
    if (solved && change < solver.tolerance) return {converged, sweeps, change};
    stalled = change < solver.tolerance ? stalled + 1 : 0;
    if (sweeps >= allowance.sweeps || stalled == most_stalled) return {out_of_sweeps, sweeps, change};

    stopwatch_.enter(Phase::acceleration);
    fields.v() = accelerator->next({
        .input = input,
        .output = fields.v(),
        .imbalance = [&] { return imbalance(body_, loading, fields, input); },
        .derivative = [&] { return SweepDerivative<Dim>(body_, *equilibrium_, phase_field_, loading, fields, input); },
    });
    bounds.clip(fields.v());
    if (!watch.goes_on(body_.mesh.comm(), {stopped, sweeps, change})) return {stopped, sweeps, change};
  }
}

template class Staggered<2>;
template class Staggered<3>;

}  // namespace amrc
