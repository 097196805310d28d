#include "physics/sweep_derivative.hpp"

#include <tuple>
#include "fem/integrals.hpp"
#include "fem/material_points.hpp"

namespace amrc {
namespace {

/// The derivative of a cell's part of the balance by its g. `stress` is its undegraded nominal stress.
template <std::size_t Dim>
Corners<Dim> softening(const Body<Dim>& body, std::size_t cell, const Stress<Dim>& stress, const Inertia& inertia,
                       const Fields& fields, std::span<const double> v) {
  const double degradation = body.degradation(cell, v);
  if (degradation <= body.problem.solid.slack_below) return {};
  Corners<Dim> forces = nodal_forces(body.space.geometry[cell], stress);
  if (inertia.factor == 0) return forces;
  const Cell<Dim>& nodes = body.mesh.cells[cell];
  Corners<Dim> lead = vectors_at<Dim>(fields.u(), nodes);
  const Corners<Dim> predicted = vectors_at<Dim>(inertia.predicted, nodes);
  for (std::size_t a = 0; a <= Dim; ++a) lead[a] = lead[a] - predicted[a];
  const double mass_slope = body.density_exponent * body.mass(cell, v) / (2 * degradation);
  const Corners<Dim> momentum = mass_times<Dim>(inertia.factor * mass_slope, lead);
  const Corners<Dim> delayed = body.forces(cell, inertia.delayed);
  for (std::size_t a = 0; a <= Dim; ++a) forces[a] += momentum[a] + delayed[a];
  return forces;
}

/// The derivatives by grad u of the energy that v degrades, and of the strength term of the driving force.
template <std::size_t Dim>
std::array<Stress<Dim>, 2> driving_slopes(const Material& material, const MaterialPoint<Dim>& point) {
  return std::visit(
      [&](const auto& solid, const auto& force) {
        return std::array{solid.energy_slope(point), solid.strength_slope(point, force)};
      },
      material.solid, material.force);
}

}  // namespace

template <std::size_t Dim>
[[gnu::flatten]] SweepDerivative<Dim>::SweepDerivative(const Body<Dim>& body, Equilibrium& equilibrium,
                                                       PhaseField<Dim>& phase_field, const Loading& loading,
                                                       const Fields& fields, std::span<const double> v_before)
    : equilibrium_(equilibrium), phase_field_(phase_field), du_(fields.u().size()) {
  std::vector<std::size_t> moved;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (std::ranges::any_of(body.mesh.cells[cell], [&](int node) { return fields.v()[node] != v_before[node]; }))
      moved.push_back(cell);
  const MaterialPoints<Dim> points(body, fields);
  couplings_.reserve(moved.size());
  for (const std::size_t cell : moved) {
    const PhaseCell<Dim> before = phase_field.cell(cell, v_before);
    const PhaseCell<Dim> after = phase_field.cell(cell, fields.v());
    const auto [stress, strength_slope] = driving_slopes(body.material(cell), points.driving(cell));
    Coupling& coupling = couplings_.emplace_back();
    coupling.nodes = body.mesh.cells[cell];
    coupling.u_nodes = body.space.nodes.cells[cell];
    coupling.softening = softening(body, cell, stress, loading.inertia, fields, v_before);
    const auto* metal = std::get_if<Metal>(&body.material(cell).solid);
    coupling.energy_slope =
        nodal_forces(body.space.geometry[cell], metal != nullptr ? metal->driving_slope(points[cell]) : stress);
    coupling.strength_slope = nodal_forces(body.space.geometry[cell], strength_slope);
    coupling.degradation_slope = before.degradation_slope();
    std::tie(coupling.energy_weight, coupling.strength_weight) = after.drive_weights();
  }
}

template <std::size_t Dim>
std::vector<double> SweepDerivative<Dim>::operator()(std::span<const double> direction) {
  std::ranges::fill(du_, 0.0);
  for (const Coupling& cell : couplings_)
    add_vectors(du_, cell.u_nodes, -dot(cell.degradation_slope, at_nodes(direction, cell.nodes)), cell.softening);
  equilibrium_.solve_tangent(du_, Accuracy::rough);  // a poor answer only slows the sweeps

  std::vector<double> product(direction.size(), 0);
  for (const Coupling& cell : couplings_) {
    const Corners<Dim> du = vectors_at<Dim>(du_, cell.u_nodes);
    double energy = 0;
    double strength = 0;
    for (std::size_t a = 0; a <= Dim; ++a) {
      energy += dot(cell.energy_slope[a], du[a]);
      strength += dot(cell.strength_slope[a], du[a]);
    }
    for (std::size_t a = 0; a <= Dim; ++a)
      product[cell.nodes[a]] -= cell.energy_weight[a] * energy + cell.strength_weight[a] * strength;
  }
  phase_field_.solve_tangent(product);
  return product;
}

template <std::size_t Dim>
double imbalance(const Body<Dim>& body, const Loading& loading, const Fields& fields,
                 std::span<const double> v_before) {
  const Nodes<Dim>& nodes = body.space.nodes;
  const MaterialPoints<Dim> points(body, fields);
  std::vector<double> forces(fields.u().size(), 0);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (const double change = body.degradation(cell, fields.v()) - body.degradation(cell, v_before); change != 0)
      add_vectors(forces, nodes.cells[cell], change,
                  softening(body, cell, driving_slopes(body.material(cell), points.driving(cell))[0], loading.inertia,
                            fields, v_before));
  nodes.halo.sum(forces, Dim);
  for (std::size_t i = 0; i < forces.size(); ++i) forces[i] = body.space.fixed[i] != 0 ? 0 : forces[i];
  return std::sqrt(inner(nodes.halo, forces, forces));
}

template double imbalance(const Body<2>&, const Loading&, const Fields&, std::span<const double>);
template double imbalance(const Body<3>&, const Loading&, const Fields&, std::span<const double>);
template class SweepDerivative<2>;
template class SweepDerivative<3>;

}  // namespace amrc
