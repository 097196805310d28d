#pragma once

#include <variant>

#include "model/cohesive_force.hpp"
#include "model/crack_model.hpp"
#include "model/surfaces/drucker_prager.hpp"
#include "model/surfaces/general_surface.hpp"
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
  [[nodiscard]] static ForceSlope<Dim> slope(const Stress<Dim>& /*stress*/, double /*energy*/) {
    return {};
  }
  template <std::size_t Dim>
  [[nodiscard]] static double utilisation(const Stress<Dim>& /*stress*/) {
    return 0;
  }
};

/// What the forces with a strength surface share. The switch s is 0 where I1 < 0, and else 1.
template <class Surface>
struct WithSurface {
  Surface given;  ///< the user's surface, on which its value is 1

  template <std::size_t Dim>
  [[nodiscard]] static bool energy_drives(const Stress<Dim>& stress) {
    return stress.i1() >= 0;
  }
  /// phi, such that stress / phi lies on the user's surface.
  template <std::size_t Dim>
  [[nodiscard]] double utilisation(const Stress<Dim>& stress) const {
    return given.value(stress);
  }
};

/// The force of Kumar, Bourdin, Francfort and Lopez-Pamies (2020). The term a has the shape of a strength surface, and
/// is fitted so that damage starts at two of the strengths.
template <class Surface>
struct SurfaceForce : WithSurface<Surface> {
  Surface surface;

  template <std::size_t Dim>
  [[nodiscard]] Drive drive(const Stress<Dim>& stress, double energy, bool switched_on) const {
    return {switched_on ? 2 * energy : 0, surface.value(stress)};
  }
  template <std::size_t Dim>
  [[nodiscard]] ForceSlope<Dim> slope(const Stress<Dim>& stress, double /*energy*/) const {
    return {surface.gradient(stress)};
  }
};

/// a = R phi - 2 s W / phi. Then 2 s W + a - R = (phi - 1) (R + 2 s W / phi), so damage starts on the whole surface.
template <class Surface>
struct ExactForce : WithSurface<Surface> {
  double resistance = 0;  ///< R

  template <std::size_t Dim>
  [[nodiscard]] Drive drive(const Stress<Dim>& stress, double energy, bool switched_on) const {
    const double phi = this->utilisation(stress);
    if (!switched_on || phi <= 0) return {0, resistance * phi};
    return {2 * energy, resistance * phi - 2 * energy / phi};
  }
  template <std::size_t Dim>
  [[nodiscard]] ForceSlope<Dim> slope(const Stress<Dim>& stress, double energy) const {
    const double phi = this->utilisation(stress);
    if (!this->energy_drives(stress) || phi <= 0) return {resistance * this->given.gradient(stress)};
    return {(resistance + 2 * energy / (phi * phi)) * this->given.gradient(stress), -2 / phi};
  }
};

template <class... Surfaces>
struct SurfaceList {
  using Force = std::variant<NoStrengthForce, CohesiveForce, SurfaceForce<Surfaces>..., ExactForce<Surfaces>...,
                             ExactForce<GeneralSurface>>;
};

/// The surfaces that have a published force. Every other one is a shape of the GeneralSurface.
using StrengthSurfaces = SurfaceList<DruckerPrager, MohrCoulomb>;

/// What drives v in a material.
using StrengthForce = StrengthSurfaces::Force;

}  // namespace amrc
