#pragma once

#include "fem/finite_cell.hpp"
#include "model/compression.hpp"

namespace amrc {

// What a cell's law gives, at small or at finite strain.

/// The part of a cell's law that v leaves whole, at a strain. A split would lock a band of coarse broken cells, whose
/// strain is mostly shear however the crack opens, so that band closes by its normal alone.
template <std::size_t Dim>
Compression<Dim> compression(const Body<Dim>& body, std::size_t cell, const Fields& fields,
                             const Gradient<Dim>& strain) {
  const Elasticity& law = body.material(cell).elasticity;
  const ModelSpec& model = body.model();
  Vector<Dim> normal{};
  Vector<Dim> gap{};
  std::copy_n(&fields.normals[2 * cell * Dim], Dim, normal.begin());
  std::copy_n(&fields.normals[(2 * cell + 1) * Dim], Dim, gap.begin());
  if (model.split == Split::none || (model.closure && normal != Vector<Dim>{}) ||
      (body.is_coarse(cell) && body.moments(cell, fields.v).of_v() < core_below))
    return Compression<Dim>::across(law, strain, normal, gap);
  return model.split == Split::spectral ? Compression<Dim>::spectral(law, strain)
                                        : Compression<Dim>::volumetric(law, strain);
}

/// Adds a multiple of that part to a state.
template <std::size_t Dim>
void add_compression(const Body<Dim>& body, std::size_t cell, const Fields& fields, double factor,
                     Strained<Dim>& state) {
  const Stress<Dim> stress = compression(body, cell, fields, state.gradient)(state.gradient);
  state.stress.add(factor, stress);
  state.energy += factor * contract(stress, state.gradient) / 2;
}

/// The energy and the nominal stress that the cell really has.
template <std::size_t Dim>
Strained<Dim> degraded(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  const double degradation = body.degradation(cell, fields.v);
  if (body.model().finite_strain)
    return FiniteCell<Dim>(body.material(cell), body.gradient(cell, fields.u), degradation).strained();
  Strained<Dim> state = body.strained(cell, fields);
  state.energy *= degradation;
  state.stress = degradation * state.stress;
  if (body.model().unilateral() && degradation < 1) add_compression(body, cell, fields, 1 - degradation, state);
  return state;
}

/// Force per deformed area, degraded.
template <std::size_t Dim>
Stress<Dim> true_stress(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  if (!body.model().finite_strain) return degraded(body, cell, fields).stress;
  const double degradation = body.degradation(cell, fields.v);
  const FiniteCell<Dim> local(body.material(cell), body.gradient(cell, fields.u), degradation);
  return local.is_slack() ? Stress<Dim>{} : degradation * local.deformation().cauchy_stress();
}

/// The undegraded energy, with the stress that the strength surface is written in: Biot's.
template <std::size_t Dim>
Strained<Dim> finite_driving_state(const Material& material, const Gradient<Dim>& gradient) {
  const Deformation<Dim> deformation(material.rubber, gradient);
  if (deformation.inverted()) return {gradient, {}, material.rubber.mu / 2 * contract(gradient, gradient)};
  return {gradient, deformation.biot_stress(), deformation.energy()};
}

/// The energy is only that which v degrades.
template <std::size_t Dim>
Strained<Dim> driving_state(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  if (body.model().finite_strain) return finite_driving_state(body.material(cell), body.gradient(cell, fields.u));
  Strained<Dim> state = body.strained(cell, fields);
  if (body.model().unilateral()) {
    Strained<Dim> tensile = state;
    add_compression(body, cell, fields, -1, tensile);
    state.energy = std::max(tensile.energy, 0.0);
  }
  return state;
}

/// The derivatives by grad u of that energy, and of the strength term of the driving force.
template <std::size_t Dim>
std::array<Stress<Dim>, 2> driving_slopes(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  const Material& material = body.material(cell);
  if (!body.model().finite_strain) {
    Strained<Dim> state = body.strained(cell, fields);
    const Stress<Dim> strength = material.fracture.strength_slope(material.elasticity, state.stress);
    if (body.model().unilateral()) add_compression(body, cell, fields, -1, state);
    return {state.stress, strength};
  }
  const Gradient<Dim> gradient = body.gradient(cell, fields.u);
  const Deformation<Dim> deformation(material.rubber, gradient);
  if (deformation.inverted()) return {};
  // Differences are good enough: these slopes only steer the extrapolation of sweeps.
  const auto strength = [&](const Gradient<Dim>& at) {
    return material.fracture.drive(finite_driving_state(material, at).stress, 0, false).strength;
  };
  const double here = strength(gradient);
  const double step = 1e-7 * (1e-3 + std::sqrt(contract(gradient, gradient)));
  Stress<Dim> slope;
  for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
    Gradient<Dim> moved = gradient;
    moved.tensor[entry / Dim][entry % Dim] += step;
    slope.tensor[entry / Dim][entry % Dim] = (strength(moved) - here) / step;
  }
  if (body.model().axisymmetric())
    slope.out_of_plane = (strength({gradient.tensor, gradient.out_of_plane + step}) - here) / step;
  return {deformation.nominal_stress(), slope};
}

}  // namespace amrc
