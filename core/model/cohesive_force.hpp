#pragma once

#include "model/crack_model.hpp"
#include "model/surfaces/mohr_coulomb.hpp"

namespace amrc {

/// What drives a cohesive crack: R (s / ft)^2, where s is an equivalent of the undegraded stress. That is Rankine's
/// largest principal stress, or the modified one of von Mises (de Vree et al. 1995), with k = fc / ft:
///   s = ((k - 1) I1 + sqrt((k - 1)^2 I1^2 + 12 k J2)) / (2 k).
struct CohesiveForce {
  double resistance = 0;  ///< R
  double strength = 0;    ///< ft
  double ratio = 0;       ///< k, or 0 for Rankine's criterion

  template <std::size_t Dim>
  [[nodiscard]] static bool energy_drives(const Stress<Dim>& /*stress*/) {
    return true;
  }

  /// s / ft
  template <std::size_t Dim>
  [[nodiscard]] double utilisation(const Stress<Dim>& stress) const {
    if (ratio == 0) return std::max(largest_principal.value(stress), 0.0) / strength;
    return ((ratio - 1) * stress.i1() + root(stress)) / (2 * ratio * strength);
  }

  template <std::size_t Dim>
  [[nodiscard]] Drive drive(const Stress<Dim>& stress, double /*energy*/, bool /*switched_on*/) const {
    return {resistance * std::pow(utilisation(stress), 2)};
  }

  /// Of the whole drive.
  template <std::size_t Dim>
  [[nodiscard]] ForceSlope<Dim> slope(const Stress<Dim>& stress, double /*energy*/) const {
    const double by_equivalent = 2 * resistance * utilisation(stress) / strength;
    if (by_equivalent == 0) return {};
    if (ratio == 0) return {by_equivalent * largest_principal.gradient(stress)};
    const double by_j2 = 3 / root(stress);
    const double by_i1 = (ratio - 1) * (1 + (ratio - 1) * stress.i1() / root(stress)) / (2 * ratio);
    return {by_equivalent * (by_j2 * stress).add(by_i1 - by_j2 * stress.i1() / 3, unit_tensor<Dim>())};
  }

 private:
  static constexpr MohrCoulomb largest_principal{1, 0};

  template <std::size_t Dim>
  [[nodiscard]] double root(const Stress<Dim>& stress) const {
    return std::sqrt(std::pow((ratio - 1) * stress.i1(), 2) + 12 * ratio * stress.j2());
  }
};

}  // namespace amrc
