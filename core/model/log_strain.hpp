#pragma once

#include <array>

#include "model/elasticity.hpp"

namespace amrc {

/// The logarithmic strain E = ln(F^T F) / 2, through which a law for small strain holds at finite strain (Miehe, Apel
/// and Lambrecht 2002). With T the law's stress, the nominal stress is P = T : dE/dF.
template <std::size_t Dim>
class LogStrain {
 public:
  /// The divided differences of ln(c) / 2 over three eigenvalues c of F^T F.
  using Curvatures = std::array<Matrix<Dim>, Dim>;

  /// F = I + `gradient` must not be inverted.
  explicit LogStrain(const Gradient<Dim>& gradient);

  /// det F, or 0 if a ring has crossed its axis.
  [[nodiscard]] static double volume(const Gradient<Dim>& gradient);

  [[nodiscard]] const Tensor<Dim>& strain() const { return strain_; }
  [[nodiscard]] Tensor<Dim> strain_change(const Gradient<Dim>& change) const;

  [[nodiscard]] Stress<Dim> nominal(const Stress<Dim>& stress) const;
  /// P F^T
  [[nodiscard]] Stress<Dim> kirchhoff(const Stress<Dim>& stress) const;

  /// The change of P with one of F, while T stays as it is.
  [[nodiscard]] Stress<Dim> nominal_change(const Stress<Dim>& stress, const Curvatures& curvatures,
                                           const Gradient<Dim>& change) const;
  [[nodiscard]] Curvatures curvatures() const;

  /// `change` (F^T F)^-1: the stress of a Laplacian in the deformed body.
  [[nodiscard]] Stress<Dim> laplacian(const Gradient<Dim>& change) const;

 private:
  /// In the principal axes, the change of F^T F.
  [[nodiscard]] Matrix<Dim> square_change(const Gradient<Dim>& change) const;
  /// Multiplies each entry of a tensor in the principal axes by its slope, and turns the result back.
  [[nodiscard]] Matrix<Dim> weighted(Matrix<Dim> principal) const;

  Matrix<Dim> stretch_;  ///< F
  double thickness_;     ///< its part out of the plane
  Matrix<Dim> axes_{};   ///< one per row
  Vector<Dim> squares_{};
  Matrix<Dim> slopes_{};  ///< the divided differences of ln(c) / 2 over two eigenvalues
  Tensor<Dim> strain_;
};

}  // namespace amrc
