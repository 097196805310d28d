#pragma once

#include "input/criterion.hpp"
#include "model/surfaces/mohr_coulomb.hpp"

namespace amrc {

/// The user's own surface, scaled to a tensile strength.
struct CustomSurface {
  std::shared_ptr<const Criterion> criterion;
  double tensile_strength = 0;

  template <std::size_t Dim>
  [[nodiscard]] double value(const Stress<Dim>& stress) const {
    const Vector<3> principal = principal_of(stress);
    return dot(slopes(principal), principal);
  }

  /// The middle principal stress is I1 less the other two.
  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> gradient(const Stress<Dim>& stress) const {
    const auto [most, middle, least] = slopes(principal_of(stress));
    return MohrCoulomb{most - middle, least - middle}.gradient(stress).add(middle, unit_tensor<Dim>());
  }

 private:
  template <std::size_t Dim>
  [[nodiscard]] static Vector<3> principal_of(const Stress<Dim>& stress) {
    const auto [least, most] = MohrCoulomb::extremes(stress);
    return {most, stress.i1() - most - least, least};
  }

  [[nodiscard]] Vector<3> slopes(const Vector<3>& principal) const {
    return (criterion->tensile_strength() / tensile_strength) * criterion->slopes(principal);
  }
};

}  // namespace amrc
