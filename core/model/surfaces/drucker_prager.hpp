#pragma once

#include <numbers>

#include "model/surfaces/calibration.hpp"

namespace amrc {

/// The cone beta1 I1 + beta2 sqrt(J2), fitted in uniaxial and in hydrostatic tension.
struct DruckerPrager {
  static constexpr std::string_view name = "drucker-prager";

  double beta1 = 0;
  double beta2 = 0;

  /// The hydrostatic strength of the cone through both given strengths.
  static double apex(const Strength& strength) {
    const auto [tensile, state, second] = strength;
    if (state == StressState::compression) return 2 * tensile * second / (3 * (second - tensile));
    if (state == StressState::shear) return second * tensile / (3 * second - std::numbers::sqrt3 * tensile);
    return second;
  }

  static DruckerPrager fit(const Strength& strength, const SurfaceLevel& level) {
    const double beta1 = level(StressState::hydrostatic, apex(strength)) / (3 * apex(strength));
    return {beta1, std::numbers::sqrt3 * (level(StressState::tension, strength.tensile) / strength.tensile - beta1)};
  }

  static double published_delta(const Strength& strength, const DeltaInputs& given) {
    constexpr double root3 = std::numbers::sqrt3;
    const double slope = (strength.tensile + (1 + 2 * root3) * apex(strength)) / ((8 + 3 * root3) * apex(strength));
    return given.mesh_factor * (given.mesh_factor * slope * given.length_ratio + 0.4);
  }

  template <std::size_t Dim>
  [[nodiscard]] double value(const Stress<Dim>& stress) const {
    return beta2 * std::sqrt(stress.j2()) + beta1 * stress.i1();
  }

  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> gradient(const Stress<Dim>& stress) const {
    const double root_j2 = std::sqrt(stress.j2());
    const double by_j2 = root_j2 > 0 ? beta2 / (2 * root_j2) : 0;
    return (by_j2 * stress).add(beta1 - by_j2 * stress.i1() / 3, unit_tensor<Dim>());
  }
};

}  // namespace amrc
