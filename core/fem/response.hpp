#pragma once

#include "fem/finite_cell.hpp"

namespace amrc {

// What a cell's law gives, at small or at finite strain.

/// The energy and the nominal stress that the cell really has.
template <std::size_t Dim>
Strained<Dim> degraded(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  const double degradation = body.degradation(cell, fields.v);
  if (body.model().finite_strain)
    return FiniteCell<Dim>(body.material(cell), body.gradient(cell, fields.u), degradation).strained();
  Strained<Dim> state = body.strained(cell, fields);
  state.energy *= degradation;
  for (Vector<Dim>& row : state.stress.tensor) row = degradation * row;
  state.stress.out_of_plane *= degradation;
  return state;
}

/// Force per deformed area, degraded.
template <std::size_t Dim>
Stress<Dim> true_stress(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  if (!body.model().finite_strain) return degraded(body, cell, fields).stress;
  const double degradation = body.degradation(cell, fields.v);
  const FiniteCell<Dim> local(body.material(cell), body.gradient(cell, fields.u), degradation);
  Stress<Dim> stress = local.is_slack() ? Stress<Dim>{} : local.deformation().cauchy_stress();
  for (Vector<Dim>& row : stress.tensor) row = degradation * row;
  stress.out_of_plane *= degradation;
  return stress;
}

/// The undegraded energy, with the stress that the strength surface is written in: Biot's.
template <std::size_t Dim>
Strained<Dim> finite_driving_state(const Material& material, const Matrix<Dim>& gradient) {
  const Deformation<Dim> deformation(material.rubber, gradient);
  if (deformation.inverted()) return {gradient, {}, material.rubber.mu / 2 * contract(gradient, gradient)};
  return {gradient, deformation.biot_stress(), deformation.energy()};
}

template <std::size_t Dim>
Strained<Dim> driving_state(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  return body.model().finite_strain ? finite_driving_state(body.material(cell), body.gradient(cell, fields.u))
                                    : body.strained(cell, fields);
}

/// The derivatives by grad u of W, and of the strength term of the driving force.
template <std::size_t Dim>
std::array<Matrix<Dim>, 2> driving_slopes(const Body<Dim>& body, std::size_t cell, const Fields& fields) {
  const Material& material = body.material(cell);
  if (!body.model().finite_strain) {
    const Stress<Dim> stress = body.strained(cell, fields).stress;
    return {stress.tensor, material.fracture.strength_slope(material.elasticity, stress)};
  }
  const Matrix<Dim> gradient = body.gradient(cell, fields.u);
  const Deformation<Dim> deformation(material.rubber, gradient);
  if (deformation.inverted()) return {};
  // Differences are good enough: these slopes only steer the extrapolation of sweeps.
  const auto strength = [&](const Matrix<Dim>& at) {
    return material.fracture.drive(finite_driving_state(material, at).stress, 0, false).strength;
  };
  const double here = strength(gradient);
  const double step = 1e-7 * (1e-3 + std::sqrt(contract(gradient, gradient)));
  Matrix<Dim> slope{};
  for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
    Matrix<Dim> moved = gradient;
    moved[entry / Dim][entry % Dim] += step;
    slope[entry / Dim][entry % Dim] = (strength(moved) - here) / step;
  }
  return {deformation.nominal_stress(), slope};
}

}  // namespace amrc
