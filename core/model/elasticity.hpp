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

  /// Adds a multiple of another.
  Stress& add(double factor, const Stress& other) {
    for (std::size_t i = 0; i < Dim; ++i) tensor[i] += factor * other.tensor[i];
    out_of_plane += factor * other.out_of_plane;
    return *this;
  }

  friend Stress operator*(double factor, Stress stress) {
    for (Vector<Dim>& row : stress.tensor) row = factor * row;
    stress.out_of_plane *= factor;
    return stress;
  }

  friend double contract(const Stress& a, const Stress& b) {
    return contract(a.tensor, b.tensor) + (Dim == 2 ? a.out_of_plane * b.out_of_plane : 0);
  }
};

/// A displacement gradient has the same parts. In axisymmetry, the one out of the plane is the hoop strain.
template <std::size_t Dim>
using Gradient = Stress<Dim>;

/// Linear isotropic elasticity, with e = sym grad u:
///   sigma = 2 mu e + lambda tr(e) I,   W = sigma : e / 2
struct Elasticity {
  double mu = 0;
  double lambda = 0;      ///< Lame's constant, or in plane stress its reduced form
  double third_axis = 0;  ///< 1 in 2D if there is a stress out of the plane, and else 0
  double young = 0;

  /// `plane` is empty in 3D.
  static Elasticity from(double young, double poisson, std::optional<Plane> plane) {
    const double mu = young / (2 * (1 + poisson));
    const double lambda = 2 * mu * poisson / (plane == Plane::stress ? 1 - poisson : 1 - 2 * poisson);
    return {mu, lambda, plane && plane != Plane::stress ? 1.0 : 0.0, young};
  }

  /// I, along the axes that have a stress.
  template <std::size_t Dim>
  [[nodiscard]] Gradient<Dim> identity() const {
    Gradient<Dim> unit{.out_of_plane = third_axis};
    for (std::size_t i = 0; i < Dim; ++i) unit.tensor[i][i] = 1;
    return unit;
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> stress(const Gradient<Dim>& gradient) const {
    const double pressure = lambda * gradient.i1();
    Stress<Dim> result{.out_of_plane = third_axis * pressure + 2 * mu * gradient.out_of_plane};
    for (std::size_t i = 0; i < Dim; ++i) {
      for (std::size_t j = 0; j < Dim; ++j) result.tensor[i][j] = mu * (gradient.tensor[i][j] + gradient.tensor[j][i]);
      result.tensor[i][i] += pressure;
    }
    return result;
  }

  /// d (w1 I1 + w2 J2) / d grad u, at the stress `at`.
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> invariant_slope(const Stress<Dim>& at, double w1, double w2) const {
    return stress((w2 * at).add(w1 - w2 * at.i1() / 3, identity<Dim>()));
  }
};

}  // namespace amrc
