#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "model/elasticity.hpp"
#include "model/softening.hpp"

namespace amrc {

/// What masks, wake and patch need to know of the profile of v across a crack.
struct CrackProfile {
  double half_width = 2;       ///< how far from a crack v returns to 1, in units of eps
  double core_below = 0.6;     ///< below this v a cell is in the core of a crack, and not active (the paper's v_c)
  double broken_below = 0.05;  ///< at or below this v a node is broken, and may not heal (the paper's v_a)
  bool has_tails = false;      ///< whether v moves under any stress, so that it cannot be frozen far from cracks
  bool is_cohesive = false;    ///< whether a crack carries traction until v is nearly 0
};

/// What drives v at a point: elastic v + strength (v^2 + eta).
struct Drive {
  double elastic = 0;           ///< 2 s W
  double strength = 0;          ///< a, which a strength surface gives for the undegraded stress
  double toughness_factor = 1;  ///< multiplies the resistance and the diffusivity

  /// The factor on the stress at which the drive of intact material reaches a level. It is infinite if none does.
  [[nodiscard]] double scale_to_reach(double level) const {
    return 2 * level / (strength + std::sqrt(strength * strength + 4 * elastic * level));
  }
};

/// The derivatives of a force's term a by the undegraded stress and by the energy.
template <std::size_t Dim>
struct ForceSlope {
  Tensor<Dim> by_stress{};
  double by_energy = 0;
};

/// Makes the toughness depend on a crack's normal n: |grad v|^2 becomes grad v . A grad v, and the crack's width is
/// eps sqrt(n . A n). In each pair, the first is of a crack that cuts the axis squarely, and the second of one along
/// it.
struct CrackAnisotropy {
  Vector<3> axis{};         ///< a unit vector
  Vector<2> widths{};       ///< in units of eps; the larger is 1
  Vector<2> toughnesses{};  ///< in units of the larger

  /// A times a vector.
  template <std::size_t Dim>
  [[nodiscard]] Vector<Dim> times(const Vector<Dim>& slope) const {
    Vector<Dim> along{};
    std::copy_n(axis.begin(), Dim, along.begin());
    along = dot(along, slope) * along;
    return (widths[0] * widths[0]) * along + (widths[1] * widths[1]) * (slope - along);
  }

  /// What one of the pairs gives for a normal of any length. Without a normal, it is the least of the two.
  template <std::size_t Dim>
  [[nodiscard]] double facing(const Vector<2>& pair, const Vector<Dim>& normal) const {
    if (dot(normal, normal) == 0) return std::min(pair[0], pair[1]);
    return std::sqrt(dot(normal, CrackAnisotropy{axis, pair}.times(normal)) / dot(normal, normal));
  }
};

/// How v resists its drive, with the degradation g = v^2 + eta. Between the bounds of v,
///   diffusivity laplace(v) = 2 s W v + a (v^2 + eta) - resistance.
/// AT2 has recovery (1 - v) in place of the resistance, and keeps AT1's resistance for the indicator alone. The
/// cohesive model has its own degradation omega, and
///   diffusivity laplace(v) = drive omega'(v) / a1 - resistance v.
struct CrackModel {
  double toughness = 0;    ///< Gc
  double resistance = 0;   ///< 3 delta Gc / (8 eps)
  double diffusivity = 0;  ///< 3 delta Gc eps / 4
  double recovery = 0;     ///< Gc / eps for AT2
  CrackProfile profile{};
  SofteningLaw softening{};
  std::optional<CrackAnisotropy> anisotropy{};

  /// The model of Kumar, Bourdin, Francfort and Lopez-Pamies (2020) scales this by a factor delta.
  static CrackModel at1(double toughness, double length, double delta = 1) {
    return {.toughness = toughness,
            .resistance = 3 * toughness / (8 * length) * delta,
            .diffusivity = 3 * toughness * length / 4 * delta};
  }

  static CrackModel at2(double toughness, double length) {
    return {.toughness = toughness,
            .resistance = at1(toughness, length).resistance,
            .diffusivity = toughness * length,
            .recovery = toughness / length,
            .profile = {.has_tails = true}};
  }

  /// Its energy is Gc / pi ((1 - v^2) / eps + eps |grad v|^2). The mesh adds `excess` times that, which is divided out.
  /// `own_length` is the material's, M Gc / ft^2.
  static CrackModel cohesive(double toughness, double length, double excess, Softening shape, double own_length) {
    const double modulus = 2 / (std::numbers::pi * (1 + excess));
    return {.toughness = toughness,
            .resistance = modulus * toughness / length,
            .diffusivity = modulus * toughness * length,
            .profile = {.half_width = std::numbers::pi / 2, .core_below = 0.05, .is_cohesive = true},
            .softening = SofteningLaw::of(shape, 2 * modulus * own_length / length)};
  }

  /// A grad v, which the diffusivity turns into the flux.
  template <std::size_t Dim>
  [[nodiscard]] Vector<Dim> weighted(const Vector<Dim>& slope) const {
    if (anisotropy) [[unlikely]]
      return anisotropy->times(slope);
    return slope;
  }

  /// What opposes the drive at v = 0.
  [[nodiscard]] double source() const { return recovery > 0 ? recovery : resistance; }

  /// The indicator is -1 without stress, and 0 where intact material starts to break.
  [[nodiscard]] double indicator(const Drive& drive) const {
    return (drive.elastic + drive.strength) / (drive.toughness_factor * resistance) - 1;
  }

  /// The integral of 3 Gc / 8 ((1 - v) / eps + eps |grad v|^2), or for AT2 of Gc / 2 ((1 - v)^2 / eps + eps |grad
  /// v|^2), from the means of v, v^2 and |grad v|^2 over a volume.
  [[nodiscard]] double energy(double length, double volume, double v, double vv, double slope_squared) const {
    if (profile.is_cohesive) return volume * (resistance * (1 - vv) + diffusivity * slope_squared) / 2;
    const double local = recovery > 0 ? 1 - 2 * v + vv : 1 - v;
    return (recovery > 0 ? 0.5 : 0.375) * toughness * volume * (local / length + length * slope_squared);
  }
};

}  // namespace amrc
