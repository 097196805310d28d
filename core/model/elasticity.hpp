#pragma once

#include "input/case.hpp"
#include "model/tensor.hpp"

namespace amrc {

/// A stress in Dim dimensions. Its invariants are those of the 3D tensor, so in 2D the normal part counts too.
template <std::size_t Dim>
struct Stress {
  Matrix<Dim> tensor{};
  double out_of_plane = 0;  ///< sigma_zz in 2D, 0 in 3D

  /// xx, yy, zz, xy, yz, xz
  [[nodiscard]] Vector<6> components() const {
    if constexpr (Dim == 2) {
      return {tensor[0][0], tensor[1][1], out_of_plane, tensor[0][1], 0, 0};
    } else {
      return {tensor[0][0], tensor[1][1], tensor[2][2], tensor[0][1], tensor[1][2], tensor[0][2]};
    }
  }

  /// I1 = tr sigma
  [[nodiscard]] double i1() const { return trace(tensor) + out_of_plane; }

  /// J2 = |dev sigma|^2 / 2
  [[nodiscard]] double j2() const {
    const double mean = i1() / 3;
    Matrix<Dim> deviator = tensor;
    for (std::size_t i = 0; i < Dim; ++i) deviator[i][i] -= mean;
    return (contract(deviator, deviator) + (Dim == 2 ? (out_of_plane - mean) * (out_of_plane - mean) : 0)) / 2;
  }
};

/// Linear isotropic elasticity, with e = sym grad u:
///   sigma = 2 mu e + lambda tr(e) I,   sigma_zz = lambda_z tr(e) in 2D,   W = sigma : e / 2
struct Elasticity {
  double mu = 0;
  double lambda = 0;    ///< Lame's constant, or in plane stress its reduced form
  double lambda_z = 0;  ///< Lame's constant in plane strain, and else 0
  bool held_in_z = false;

  /// `plane` is empty in 3D.
  static Elasticity from(double young, double poisson, std::optional<Plane> plane) {
    const double mu = young / (2 * (1 + poisson));
    const double lambda = 2 * mu * poisson / (plane == Plane::stress ? 1 - poisson : 1 - 2 * poisson);
    return {mu, lambda, plane == Plane::strain ? lambda : 0, plane == Plane::strain};
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> stress(const Matrix<Dim>& grad_u) const {
    const double dilation = trace(grad_u);
    Stress<Dim> result{.out_of_plane = lambda_z * dilation};
    for (std::size_t i = 0; i < Dim; ++i) {
      for (std::size_t j = 0; j < Dim; ++j) result.tensor[i][j] = mu * (grad_u[i][j] + grad_u[j][i]);
      result.tensor[i][i] += lambda * dilation;
    }
    return result;
  }

  /// The pressure in a held body, per unit of a free strain that is the same in all directions.
  template <std::size_t Dim>
  [[nodiscard]] double expansion_modulus() const {
    return 2 * mu + Dim * lambda + lambda_z;
  }

  /// The stress of the strain that is left after such a free one.
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> stress(const Matrix<Dim>& grad_u, double free_strain) const {
    Stress<Dim> result = stress(grad_u);
    const double pressure = expansion_modulus<Dim>() * free_strain;
    for (std::size_t i = 0; i < Dim; ++i) result.tensor[i][i] -= pressure;
    if (held_in_z) result.out_of_plane -= pressure;
    return result;
  }

  /// d (w1 I1 + w2 J2) / d grad u, at the stress `at`.
  template <std::size_t Dim>
  [[nodiscard]] Matrix<Dim> invariant_slope(const Stress<Dim>& at, double w1, double w2) const {
    const double mean = at.i1() / 3;
    const double in_plane_deviator = trace(at.tensor) - Dim * mean;
    const double isotropic =
        w1 * expansion_modulus<Dim>() + w2 * ((lambda - lambda_z) * in_plane_deviator - 2 * mu * mean);
    Matrix<Dim> slope{};
    for (std::size_t i = 0; i < Dim; ++i) {
      slope[i] = (2 * mu * w2) * at.tensor[i];
      slope[i][i] += isotropic;
    }
    return slope;
  }
};

}  // namespace amrc
