#pragma once

#include "model/surfaces/drucker_prager.hpp"
#include "model/surfaces/mohr_coulomb.hpp"

namespace amrc {

/// Hoek and Brown's parabola for intact rock, in its form for three dimensions. With q = sqrt(3 J2) and
/// m = sigma_cs / sigma_ts - sigma_ts / sigma_cs, it is
///   (q / sigma_cs)^2 + m (q + sigma_max + sigma_min) / (2 sigma_cs) = 1.
/// Where two principal stresses are equal, that is their own criterion.
struct HoekBrown {
  DruckerPrager shear;  ///< gives q / sigma_cs
  MohrCoulomb sum;      ///< gives (sigma_max + sigma_min) / sigma_cs
  double m = 0;

  static HoekBrown through(double tensile, double compressive) {
    return {{0, std::numbers::sqrt3 / compressive},
            {1 / compressive, 1 / compressive},
            compressive / tensile - tensile / compressive};
  }

  /// phi, the positive root of phi^2 - 2 b phi - a^2.
  template <std::size_t Dim>
  [[nodiscard]] double value(const Stress<Dim>& stress) const {
    const auto [a, b] = terms(stress);
    return b + std::sqrt(a * a + b * b);
  }

  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> gradient(const Stress<Dim>& stress) const {
    const auto [a, b] = terms(stress);
    const double root = std::sqrt(a * a + b * b);
    if (root == 0) return {};
    const double by_b = m / 4 * (1 + b / root);
    return ((by_b + a / root) * shear.gradient(stress)).add(by_b, sum.gradient(stress));
  }

 private:
  template <std::size_t Dim>
  [[nodiscard]] Vector<2> terms(const Stress<Dim>& stress) const {
    const double a = shear.value(stress);
    return {a, m / 4 * (a + sum.value(stress))};
  }
};

}  // namespace amrc
