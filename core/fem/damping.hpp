#pragma once

#include <algorithm>

namespace amrc {

/// What is done to the tangent at finite strain after Newton's method has failed with it.
struct Damping {
  static constexpr double least = 1e-3;
  /// A larger Laplacian would slow Newton's method more than making each cell convex does.
  static constexpr double convex_from = 0.1;

  double laplacian = 0;  ///< added, in units of the degraded shear modulus
  bool convex = false;   ///< each cell's matrix is made so

  bool operator==(const Damping&) const = default;

  /// Far from equilibrium a few cells have wild pressures, which only a huge Laplacian would outweigh. Near it a small
  /// one does, and converges the faster.
  [[nodiscard]] Damping raised(bool far) const {
    if (!convex && (far || laplacian >= convex_from)) return {least, true};
    return {std::max(10 * laplacian, least), convex};
  }

  [[nodiscard]] Damping lowered() const { return laplacian > 2 * least ? Damping{laplacian / 4, convex} : Damping{}; }
};

}  // namespace amrc
