#include "physics/sweep_derivative.hpp"

namespace amrc {

template <std::size_t Dim>
SweepDerivative<Dim>::SweepDerivative(const Body<Dim>& body, Equilibrium<Dim>& equilibrium,
                                      PhaseField<Dim>& phase_field, std::span<const double> u,
                                      std::span<const double> v_before, std::span<const double> v_after)
    : equilibrium_(equilibrium), phase_field_(phase_field), du_(u.size()) {
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Moments<Dim> before = body.moments(cell, v_before);
    const PhaseCell<Dim> after = phase_field.cell(cell, v_after);
    if (before.sum == Dim + 1 && after.mean.sum == Dim + 1) continue;
    const Stress<Dim> stress = body.strained(cell, u).stress;
    Coupling& coupling = couplings_.emplace_back();
    coupling.nodes = body.mesh.cells[cell];
    coupling.energy_slope = nodal_forces(after.shape, stress.tensor);
    coupling.strength_slope =
        nodal_forces(after.shape, after.law.strength_slope(body.material(cell).elasticity, stress));
    for (std::size_t a = 0; a <= Dim; ++a) {
      coupling.degradation_slope[a] = 2 * before.of_vn(a);
      coupling.energy_weight[a] = after.drive.elastic > 0 ? 2 * after.mean.of_vn(a) : 0;
      coupling.strength_weight[a] = after.degradation(a);
    }
  }
}

template <std::size_t Dim>
std::vector<double> SweepDerivative<Dim>::operator()(std::span<const double> direction) {
  std::ranges::fill(du_, 0.0);
  for (const Coupling& cell : couplings_)
    add_vectors(du_, cell.nodes, -dot(cell.degradation_slope, at_nodes(direction, cell.nodes)), cell.energy_slope);
  equilibrium_.respond(du_);

  std::vector<double> product(direction.size(), 0);
  for (const Coupling& cell : couplings_) {
    const Corners<Dim> du = vectors_at<Dim>(du_, cell.nodes);
    double energy = 0;
    double strength = 0;
    for (std::size_t a = 0; a <= Dim; ++a) {
      energy += dot(cell.energy_slope[a], du[a]);
      strength += dot(cell.strength_slope[a], du[a]);
    }
    for (std::size_t a = 0; a <= Dim; ++a)
      product[cell.nodes[a]] -= cell.energy_weight[a] * energy + cell.strength_weight[a] * strength;
  }
  phase_field_.respond(product);
  return product;
}

template class SweepDerivative<2>;
template class SweepDerivative<3>;

}  // namespace amrc
