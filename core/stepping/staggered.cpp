#include "stepping/staggered.hpp"

#include "adapt/remesher.hpp"
#include "fem/integrals.hpp"
#include "physics/sweep_derivative.hpp"
#include "stepping/acceleration.hpp"

namespace amrc {

template <std::size_t Dim>
Staggered<Dim>::Staggered(const Body<Dim>& body, std::span<const std::uint8_t> fixed,
                          std::unique_ptr<Equilibrium> equilibrium, CellMarks marks, Stopwatch& stopwatch)
    : body_(body),
      fixed_(fixed),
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
Outcome Staggered<Dim>::run(const Loading& loading, const Bounds& bounds, const AdaptSpec& adapt, Allowance allowance,
                            Fields& fields) {
  using enum Outcome::Reason;
  const SolverSpec& solver = body_.problem.spec.solver;
  const double scale = std::pow(body_.model().length.value, Dim / 2.0);
  const bool watch_energy = std::isfinite(allowance.fracture_energy);
  if (watch_energy) allowance.fracture_energy += fracture_energy(body_, fields.v, marks_.wake);
  const std::unique_ptr<Accelerator> accelerator = make_accelerator(solver.acceleration, body_.mesh.halo);
  phase_field_.release_switches();

  for (int sweeps = 1;; ++sweeps) {
    stopwatch_.enter(Phase::equilibrium);
    if (!(sweeps == 1 ? equilibrium_->solve(loading, fields) : equilibrium_->follow(loading, fields)))
      return {no_equilibrium, sweeps};
    if (body_.model().fracture == Fracture::none) return {converged, sweeps};
    if (max_norm(body_.mesh.halo, fields.u) > allowance.displacement) return {came_apart, sweeps};

    stopwatch_.enter(Phase::phase_field);
    phase_field_.load(fields);
    if (must_stop(fields.v, bounds, adapt)) return {left_domain, sweeps};
    const std::vector<double> input = fields.v;
    const bool solved = phase_field_.solve(bounds, solver.tolerance, fields.v);
    if (watch_energy && fracture_energy(body_, fields.v, marks_.wake) > allowance.fracture_energy)
      return {cracked_too_much, sweeps};
    if (solved && l2_distance(body_, input, fields.v) < solver.tolerance * scale) return {converged, sweeps};
    if (sweeps >= allowance.sweeps) return {out_of_sweeps, sweeps};

    stopwatch_.enter(Phase::acceleration);
    fields.v = accelerator->next({
        .input = input,
        .output = fields.v,
        .imbalance = [&] { return imbalance(body_, fixed_, loading, fields, input); },
        .derivative = [&] { return SweepDerivative<Dim>(body_, *equilibrium_, phase_field_, loading, fields, input); },
    });
    bounds.clip(fields.v);
  }
}

template class Staggered<2>;
template class Staggered<3>;

}  // namespace amrc
