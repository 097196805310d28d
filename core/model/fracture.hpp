#pragma once

#include <cmath>

#include "input/case.hpp"
#include "model/elasticity.hpp"

namespace amrc {

/// At or below this value of v a node is broken, and may not heal (the paper's v_a).
inline constexpr double broken_below = 0.05;

/// Below this value of v a cell is in the core of a crack, and no longer active (the paper's v_c).
inline constexpr double core_below = 0.6;

/// How far from a crack v returns to 1, in units of eps.
inline constexpr double profile_width = 2;

/// What drives v at a point: elastic v + strength (v^2 + eta).
struct Drive {
  double elastic = 0;    ///< 2 s W
  double strength = 0;   ///< a = beta2 sqrt(J2) + beta1 I1, of the undegraded stress
  double toughness = 1;  ///< the share of it that fatigue has left
};

/// The phase-field law of Kumar, Bourdin, Francfort and Lopez-Pamies (2020). Between the bounds of v,
///   diffusivity laplace(v) = 2 s W v + a (v^2 + eta) - resistance,   s = 0 where I1 < 0 and else 1.
/// Classical AT1 is the case delta = 1, a = 0, s = 1. AT2 has recovery (1 - v) for the resistance, and keeps AT1's for
/// the indicator alone. docs/model.md has the coefficients.
struct FractureLaw {
  double toughness = 0;
  double resistance = 0;   ///< 3 delta Gc / (8 eps)
  double diffusivity = 0;  ///< 3 delta Gc eps / 4
  double beta1 = 0;
  double beta2 = 0;
  bool spares_compression = false;
  double recovery = 0;  ///< Gc / eps for AT2

  static FractureLaw at1(double toughness, double length);
  static FractureLaw at2(double toughness, double length);

  /// `energies` holds W at each of the two strengths.
  static FractureLaw drucker_prager(double toughness, const Strength& strength, const Strength& energies, double length,
                                    double cell_size);

  /// The switch s.
  template <std::size_t Dim>
  [[nodiscard]] bool energy_drives(const Stress<Dim>& stress) const {
    return !spares_compression || stress.i1() >= 0;
  }

  template <std::size_t Dim>
  [[nodiscard]] Drive drive(const Stress<Dim>& stress, double energy, bool switched_on) const {
    return {switched_on ? 2 * energy : 0, beta2 * std::sqrt(stress.j2()) + beta1 * stress.i1()};
  }

  /// d a / d grad u
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> strength_slope(const Elasticity& elasticity, const Stress<Dim>& stress) const {
    const double root_j2 = std::sqrt(stress.j2());
    return elasticity.invariant_slope(stress, beta1, root_j2 > 0 ? beta2 / (2 * root_j2) : 0);
  }

  /// What opposes the drive at v = 0.
  [[nodiscard]] double source() const { return recovery > 0 ? recovery : resistance; }

  /// -1 without stress, and 0 where intact material starts to break.
  [[nodiscard]] double indicator(const Drive& drive) const {
    return (drive.elastic + drive.strength) / (drive.toughness * resistance) - 1;
  }
};

}  // namespace amrc
