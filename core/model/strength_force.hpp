#pragma once

#include <variant>

#include "model/crack_model.hpp"
#include "model/surfaces/drucker_prager.hpp"
#include "model/surfaces/mohr_coulomb.hpp"

namespace amrc {

/// The classical models: the whole energy drives v, and nothing else does.
struct NoStrengthForce {
  template <std::size_t Dim>
  [[nodiscard]] static bool energy_drives(const Stress<Dim>& /*stress*/) {
    return true;
  }

  template <std::size_t Dim>
  [[nodiscard]] static Drive drive(const Stress<Dim>& /*stress*/, double energy, bool /*switched_on*/) {
    return {2 * energy};
  }

  template <std::size_t Dim>
  [[nodiscard]] static Tensor<Dim> by_stress(const Stress<Dim>& /*stress*/) {
    return {};
  }
};

/// The force of Kumar, Bourdin, Francfort and Lopez-Pamies (2020). The term a has the shape of a strength surface, and
/// is fitted so that damage starts at the strengths. The switch s is 0 where I1 < 0, and else 1.
template <class Surface>
struct SurfaceForce {
  Surface surface;

  template <std::size_t Dim>
  [[nodiscard]] static bool energy_drives(const Stress<Dim>& stress) {
    return stress.i1() >= 0;
  }

  template <std::size_t Dim>
  [[nodiscard]] Drive drive(const Stress<Dim>& stress, double energy, bool switched_on) const {
    return {switched_on ? 2 * energy : 0, surface.value(stress)};
  }

  /// The derivative of a by the stress.
  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> by_stress(const Stress<Dim>& stress) const {
    return surface.gradient(stress);
  }
};

template <class... Surfaces>
using ForceOfAny = std::variant<NoStrengthForce, SurfaceForce<Surfaces>...>;

/// What drives v in a material. Each strength surface is registered here.
using StrengthForce = ForceOfAny<DruckerPrager, MohrCoulomb>;

}  // namespace amrc
