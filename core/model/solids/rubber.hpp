#pragma once

#include <algorithm>
#include <limits>

#include "model/hyperelasticity.hpp"
#include "model/solids/material_point.hpp"

namespace amrc {

/// A hyperelastic law at one displacement gradient and one degradation.
///
/// A broken cell is stretched and sheared at will, and the law's barrier against inversion would rule Newton's steps
/// for no gain. So the last part of g is slack: it has the energy mu / 2 |grad u|^2, which any u may have.
template <std::size_t Dim>
struct DegradedDeformation {
  static constexpr double slack_below = 1e-4;

  /// If `may_invert`, an inverted cell is slack throughout. Otherwise its energy is infinite.
  DegradedDeformation(const Hyperelasticity& law, const Gradient<Dim>& at, double degradation, bool may_invert = true)
      : gradient(at),
        deformation(law, at),
        solid_part(deformation.inverted() && may_invert ? 0 : std::max(degradation - slack_below, 0.0)),
        mu(law.mu),
        slack_modulus((degradation - solid_part) * mu) {}

  [[nodiscard]] bool is_slack() const { return solid_part == 0; }

  [[nodiscard]] Response<Dim> response() const {
    Response<Dim> sum{gradient, slack_modulus * gradient, slack_modulus / 2 * contract(gradient, gradient)};
    if (is_slack()) return sum;
    sum.energy += deformation.inverted() ? std::numeric_limits<double>::infinity() : solid_part * deformation.energy();
    sum.stress.add(solid_part, deformation.nominal_stress());
    return sum;
  }

  Gradient<Dim> gradient;
  Deformation<Dim> deformation;
  double solid_part;  ///< of g
  double mu;
  double slack_modulus;
};

/// A hyperelastic law, all of which v degrades. Its strength surface is written in Biot's stress.
struct Rubber {
  static constexpr SolidTraits traits{.finite_strain = true, .slack_below = DegradedDeformation<2>::slack_below};
  static constexpr std::size_t history_size(std::size_t /*dimension*/) { return 0; }

  Hyperelasticity law;

  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> degraded(const MaterialPoint<Dim>& point) const {
    return DegradedDeformation<Dim>(law, point.gradient, point.degradation).response();
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> true_stress(const MaterialPoint<Dim>& point) const {
    const DegradedDeformation<Dim> local(law, point.gradient, point.degradation);
    return local.is_slack() ? Stress<Dim>{} : point.degradation * local.deformation.cauchy_stress();
  }

  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> driving(const MaterialPoint<Dim>& point) const {
    const Deformation<Dim> deformation(law, point.gradient);
    if (deformation.inverted()) return {point.gradient, {}, law.mu / 2 * contract(point.gradient, point.gradient)};
    return {point.gradient, deformation.biot_stress(), deformation.energy()};
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> energy_slope(const MaterialPoint<Dim>& point) const {
    const Deformation<Dim> deformation(law, point.gradient);
    return deformation.inverted() ? Stress<Dim>{} : deformation.nominal_stress();
  }

  /// Finite differences are good enough, since this slope only steers the extrapolation of sweeps.
  template <std::size_t Dim, class Force>
  [[nodiscard]] Stress<Dim> strength_slope(const MaterialPoint<Dim>& point, const Force& force) const {
    constexpr double relative_step = 1e-7;  // near the root of the rounding error
    constexpr double least_strain = 1e-3;   // keeps the step above 0 in a body at rest
    const Gradient<Dim>& gradient = point.gradient;
    const Deformation<Dim> deformation(law, gradient);
    if (deformation.inverted()) return {};
    const Stress<Dim> stress = deformation.biot_stress();
    const bool switched_on = force.energy_drives(stress);
    const auto term_at = [&](const Gradient<Dim>& at) {
      const Response<Dim> state = driving<Dim>({at});
      return force.drive(state.stress, state.energy, switched_on).strength;
    };
    const double here = force.drive(stress, deformation.energy(), switched_on).strength;
    const double step = relative_step * (least_strain + std::sqrt(contract(gradient, gradient)));
    Stress<Dim> slope;
    for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
      Gradient<Dim> moved = gradient;
      moved.tensor[entry / Dim][entry % Dim] += step;
      slope.tensor[entry / Dim][entry % Dim] = (term_at(moved) - here) / step;
    }
    if (gradient.out_of_plane != 0)  // only a ring has a strain out of the plane
      slope.out_of_plane = (term_at({gradient.tensor, gradient.out_of_plane + step}) - here) / step;
    return slope;
  }
};

}  // namespace amrc
