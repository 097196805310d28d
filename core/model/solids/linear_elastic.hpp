#pragma once

#include "model/solids/material_point.hpp"

namespace amrc {

/// Hooke's law, all of which v degrades: sigma = g C : e. Its members are those that every solid law has.
struct LinearElastic {
  static constexpr SolidTraits traits{.linear = true};
  static constexpr std::size_t history_size(std::size_t /*dimension*/) { return 0; }

  Elasticity elasticity;

  /// The nominal stress and the energy that the point really has.
  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> degraded(const MaterialPoint<Dim>& point) const {
    const Response<Dim> whole = driving(point);
    return {whole.gradient, point.degradation * whole.stress, point.degradation * whole.energy};
  }

  /// The degraded force per deformed area.
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> true_stress(const MaterialPoint<Dim>& point) const {
    return degraded(point).stress;
  }

  /// The undegraded stress that a strength surface is written in, and the part of the energy that v degrades.
  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> driving(const MaterialPoint<Dim>& point) const {
    const Stress<Dim> stress = elasticity.stress(point.gradient);
    return {point.gradient, stress, contract(stress, point.gradient) / 2};
  }

  /// The derivative of that energy by grad u, which is also that of the nominal stress by g.
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> energy_slope(const MaterialPoint<Dim>& point) const {
    return elasticity.stress(point.gradient);
  }

  /// The derivative of a strength force's term a by grad u.
  template <std::size_t Dim, class Force>
  [[nodiscard]] Stress<Dim> strength_slope(const MaterialPoint<Dim>& point, const Force& force) const {
    const Response<Dim> state = driving(point);
    const auto [by_stress, by_energy] = force.slope(state.stress, state.energy);
    return elasticity.chain_rule(by_stress).add(by_energy, state.stress);
  }
};

}  // namespace amrc
