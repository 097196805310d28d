#pragma once

#include <algorithm>
#include <numbers>

#include "model/spectrum.hpp"
#include "model/surfaces/calibration.hpp"

namespace amrc {

/// The pyramid beta1 sigma_max + beta2 sigma_min, fitted in uniaxial tension and compression. In 2D, sigma_zz is one of
/// the principal stresses.
struct MohrCoulomb {
  static constexpr std::string_view name = "mohr-coulomb";

  double beta1 = 0;
  double beta2 = 0;

  /// The compressive strength of the pyramid sigma_max / sigma_ts - sigma_min / sigma_cs = 1 through both given
  /// strengths.
  static double compressive(const Strength& strength) {
    const auto [tensile, state, second] = strength;
    return state == StressState::compression ? second : tensile * second / std::abs(second - tensile);
  }

  static MohrCoulomb fit(const Strength& strength, const SurfaceLevel& level) {
    return {level(StressState::tension, strength.tensile) / strength.tensile,
            -level(StressState::compression, compressive(strength)) / compressive(strength)};
  }

  static double published_delta(const Strength& /*strength*/, const DeltaInputs& given) {
    constexpr double root3 = std::numbers::sqrt3;
    return given.mesh_factor * (given.mesh_factor * 5 / (3 + 8 * root3) * given.length_ratio + 9 / (8 * root3));
  }

  template <std::size_t Dim>
  [[nodiscard]] double value(const Stress<Dim>& stress) const {
    const auto [least, most] = extremes(stress);
    return beta1 * most + beta2 * least;
  }

  /// On an edge of the pyramid, it is that of one of the faces.
  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> gradient(const Stress<Dim>& stress) const {
    Matrix<3> whole{};
    whole[2][2] = stress.out_of_plane;
    for (std::size_t i = 0; i < Dim; ++i) std::ranges::copy(stress.tensor[i], whole[i].begin());
    const Spectrum<3> principal(whole);
    const auto projector = [&](const double* value) {
      const Vector<3>& axis = principal.vectors[value - principal.values.data()];
      Tensor<Dim> square{.out_of_plane = Dim == 2 ? axis[2] * axis[2] : 0};
      for (std::size_t k = 0; k < Dim * Dim; ++k) square.tensor[k / Dim][k % Dim] = axis[k / Dim] * axis[k % Dim];
      return square;
    };
    const auto [least, most] = std::ranges::minmax_element(principal.values);
    return (beta1 * projector(&*most)).add(beta2, projector(&*least));
  }

  /// The least and the largest principal stress, in closed form, since every cell needs them in every sweep.
  static Vector<2> extremes(const Stress<2>& stress) {
    const double centre = trace(stress.tensor) / 2;
    const double half_difference = stress.tensor[0][0] - centre;
    const double radius = std::sqrt(half_difference * half_difference + stress.tensor[0][1] * stress.tensor[0][1]);
    return {std::min(centre - radius, stress.out_of_plane), std::max(centre + radius, stress.out_of_plane)};
  }

  static Vector<2> extremes(const Stress<3>& stress) {
    const double mean = stress.i1() / 3;
    const double size = std::sqrt(stress.j2() / 3);
    if (size == 0) return {mean, mean};
    const Matrix<3> unit = ((1 / size) * Stress<3>(stress).add(-mean, unit_tensor<3>())).tensor;
    const double lode = std::acos(std::clamp(dot(unit[0], cross(unit[1], unit[2])) / 2, -1.0, 1.0)) / 3;
    return {mean + 2 * size * std::cos(lode + 2 * std::numbers::pi / 3), mean + 2 * size * std::cos(lode)};
  }
};

}  // namespace amrc
