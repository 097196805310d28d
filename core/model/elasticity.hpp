#pragma once

#include <memory>

#include "input/case.hpp"
#include "model/tensor.hpp"

namespace amrc {

/// A second-order tensor in Dim dimensions. Its invariants are those of the 3D tensor, so in 2D the normal part counts
/// too.
template <std::size_t Dim>
struct Tensor {
  Matrix<Dim> tensor{};
  double out_of_plane = 0;  ///< zz in 2D, which in axisymmetry is the hoop part; 0 in 3D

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
    const double mean = i1() * (1.0 / 3);  // a division would hold up every loop over cells
    Matrix<Dim> deviator = tensor;
    for (std::size_t i = 0; i < Dim; ++i) deviator[i][i] -= mean;
    return (contract(deviator, deviator) + (Dim == 2 ? (out_of_plane - mean) * (out_of_plane - mean) : 0)) / 2;
  }

  /// Adds a multiple of another.
  Tensor& add(double factor, const Tensor& other) {
    for (std::size_t i = 0; i < Dim; ++i) tensor[i] += factor * other.tensor[i];
    out_of_plane += factor * other.out_of_plane;
    return *this;
  }

  friend Tensor operator*(double factor, Tensor product) {
    for (Vector<Dim>& row : product.tensor) row = factor * row;
    product.out_of_plane *= factor;
    return product;
  }

  friend double contract(const Tensor& a, const Tensor& b) {
    return contract(a.tensor, b.tensor) + (Dim == 2 ? a.out_of_plane * b.out_of_plane : 0);
  }
};

template <std::size_t Dim>
using Stress = Tensor<Dim>;

/// The gradient of a displacement, which need not be symmetric.
template <std::size_t Dim>
using Gradient = Tensor<Dim>;

/// (a (x) b + b (x) a) / 2
template <std::size_t Dim>
Tensor<Dim> symmetric_product(const Vector<Dim>& a, const Vector<Dim>& b) {
  Tensor<Dim> product;
  for (std::size_t i = 0; i < Dim; ++i) product.tensor[i] = (a[i] / 2) * b + (b[i] / 2) * a;
  return product;
}

/// The identity of the 3D tensors.
template <std::size_t Dim>
constexpr Tensor<Dim> unit_tensor() {
  Tensor<Dim> unit{.out_of_plane = Dim == 2 ? 1 : 0};
  for (std::size_t i = 0; i < Dim; ++i) unit.tensor[i][i] = 1;
  return unit;
}

/// Hooke's law of an orthotropic material, turned into the axes of the mesh. Its matrices act on the components xx, yy,
/// zz, xy, yz, xz of symmetric tensors, the last three times sqrt(2). In plane stress they have no row for zz.
class Orthotropy {
 public:
  /// Throws an InputError if the moduli are not stable, or the axes are none.
  Orthotropy(const MaterialSpec& given, std::optional<Plane> plane);

  // These take their tensors by value, so that a loop over isotropic cells can keep its own in registers.
  template <std::size_t Dim>
  [[nodiscard, gnu::pure]] Stress<Dim> stress(Gradient<Dim> gradient) const noexcept;
  template <std::size_t Dim>
  [[nodiscard, gnu::pure]] Gradient<Dim> strain(Stress<Dim> stress) const noexcept;
  /// The root of the stiffness, times a tensor.
  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> root_times(Tensor<Dim> tensor) const;

  [[nodiscard]] double largest_modulus() const { return largest_modulus_; }

 private:
  Matrix<6> stiffness_{};
  Matrix<6> compliance_{};
  Matrix<6> root_{};
  double largest_modulus_ = 0;
};

/// The unit vectors along a material's axes. Throws an InputError if the given ones span none.
Matrix<3> axes_of(const MaterialSpec& given);

/// Linear elasticity, with e = sym grad u and W = sigma : e / 2. Unless it is orthotropic,
///   sigma = 2 mu e + lambda tr(e) I.
/// If it is, the constants are only scales: the least moduli, and in lambda + 2 mu that of the fastest wave.
struct Elasticity {
  double mu = 0;
  double lambda = 0;      ///< Lame's constant, or in plane stress its reduced form
  double third_axis = 0;  ///< 1 in 2D if there is a stress out of the plane, and else 0
  double young = 0;
  std::shared_ptr<const Orthotropy> orthotropy{};

  static Elasticity from(const MaterialSpec& given, std::optional<Plane> plane);

  /// `plane` is empty in 3D.
  static Elasticity from(double young, double poisson, std::optional<Plane> plane) {
    const double mu = young / (2 * (1 + poisson));
    const double lambda = 2 * mu * poisson / (plane == Plane::stress ? 1 - poisson : 1 - 2 * poisson);
    return {mu, lambda, plane && plane != Plane::stress ? 1.0 : 0.0, young};
  }

  /// I, along the axes that have a stress.
  template <std::size_t Dim>
  [[nodiscard]] Gradient<Dim> identity() const {
    return {unit_tensor<Dim>().tensor, third_axis};
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> stress(const Gradient<Dim>& gradient) const {
    if (orthotropy) [[unlikely]]
      return orthotropy->stress(gradient);
    const double pressure = lambda * gradient.i1();
    Stress<Dim> result{.out_of_plane = third_axis * pressure + 2 * mu * gradient.out_of_plane};
    for (std::size_t i = 0; i < Dim; ++i) {
      for (std::size_t j = 0; j < Dim; ++j) result.tensor[i][j] = mu * (gradient.tensor[i][j] + gradient.tensor[j][i]);
      result.tensor[i][i] += pressure;
    }
    return result;
  }

  /// The energy per volume that a stress stores. If the law is isotropic, that is J2 / (2 mu) + I1^2 / (18 K).
  template <std::size_t Dim>
  [[nodiscard]] double complementary_energy(const Stress<Dim>& stress) const {
    if (orthotropy) return contract(stress, orthotropy->strain(stress)) / 2;
    return stress.j2() / (2 * mu) + stress.i1() * stress.i1() * (3 - young / mu) / (6 * young);
  }

  /// Young's modulus along a direction.
  template <std::size_t Dim>
  [[nodiscard]] double young_along(const Vector<Dim>& direction) const {
    if (!orthotropy || direction == Vector<Dim>{}) return young;
    const Vector<Dim> unit = (1 / norm(direction)) * direction;
    return 1 / (2 * complementary_energy(symmetric_product(unit, unit)));
  }

  /// Turns the derivative of a function by the stress into its derivative by grad u.
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> chain_rule(Tensor<Dim> by_stress) const {
    by_stress.out_of_plane *= third_axis;
    return stress(by_stress);
  }
};

}  // namespace amrc
