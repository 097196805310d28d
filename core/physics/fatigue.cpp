#include "physics/fatigue.hpp"

#include <utility>

#include "fem/response.hpp"

namespace amrc {
namespace {

double share_left(double history, double threshold) {
  const double root = 2 * threshold / (std::max(history, threshold) + threshold);
  return root * root;
}

template <std::size_t Dim>
std::vector<double> nodal_energy(const Body<Dim>& body, const Fields& fields) {
  std::vector<double> sums(body.node_count(), 0);
  std::vector<double> weights(body.node_count(), 0);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const double energy = body.moments(cell, fields.v).of_vv() * driving_state(body, cell, fields).energy;
    for (const int node : body.mesh.cells[cell]) {
      sums[node] += body.shapes[cell].volume * energy;
      weights[node] += body.shapes[cell].volume;
    }
  }
  body.mesh.halo.sum(sums);
  body.mesh.halo.sum(weights);
  for (std::size_t node = 0; node < sums.size(); ++node) sums[node] /= weights[node];
  return sums;
}

}  // namespace

template <std::size_t Dim>
std::vector<double> Fatigue<Dim>::toughness(const Body<Dim>& body) const {
  std::vector<double> shares(body.cell_count());
  for (std::size_t cell = 0; cell < shares.size(); ++cell)
    shares[cell] = share_left(body.moments(cell, history).of_v(), body.material(cell).fatigue_threshold);
  return shares;
}

/// A jump extrapolates one cycle's gain, and the next cycle corrects it to the trapezoidal rule. That correction is the
/// estimate of the error. A failure cannot be foreseen, so no jump is longer than the error allowed in the life.
template <std::size_t Dim>
double Fatigue<Dim>::next_jump(const Body<Dim>& body, std::span<const double> v, double cycle) const {
  const FatigueSpec& spec = *body.model().fatigue;
  const double last = std::max(cycles.jump, 1.0);
  double error = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    if (body.moments(cell, v).of_v() < core_below / 2) continue;  // broken, however tough
    const double threshold = body.material(cell).fatigue_threshold;
    const double now = body.moments(cell, history).of_v();
    const double correction = last / 2 * (body.moments(cell, gain).of_v() - body.moments(cell, last_gain).of_v());
    error = std::max(error, std::abs(share_left(now + correction, threshold) / share_left(now, threshold) - 1));
  }
  error = body.mesh.comm().max(error);
  const double allowed = last * std::min(2.0, std::sqrt(spec.tolerance / std::max(error, 1e-30)));
  const double left = body.problem.spec.time.end / spec.period.value - cycle;
  return std::max(std::floor(std::min({allowed, spec.tolerance * cycle, left - 1 + 1e-6})), 0.0);
}

template <std::size_t Dim>
double Fatigue<Dim>::accumulate(const Body<Dim>& body, const Fields& fields, double time) {
  const std::vector<double> before = std::exchange(energy, nodal_energy(body, fields));
  for (std::size_t node = 0; node < energy.size(); ++node) {
    const double rise = std::max(energy[node] - before[node], 0.0);
    history[node] += rise;
    gain[node] += rise;
  }
  const FatigueSpec& spec = *body.model().fatigue;
  const double cycle = std::round(time / spec.period.value);
  if (!spec.ends_cycle(time) || cycle == cycles.last) return 0;
  const double jump = spec.jump && cycle == cycles.last + 1 ? next_jump(body, fields.v, cycle) : 0;
  for (std::size_t node = 0; node < energy.size(); ++node) {
    history[node] += cycles.jump / 2 * (gain[node] - last_gain[node]) + jump * gain[node];
    last_gain[node] = std::exchange(gain[node], 0);
  }
  cycles = {cycle + jump, jump, cycles.skipped + jump * spec.period.value};
  return jump * spec.period.value;
}

template struct Fatigue<2>;
template struct Fatigue<3>;

}  // namespace amrc
