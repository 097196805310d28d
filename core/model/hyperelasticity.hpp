#pragma once

#include <span>

#include "model/elasticity.hpp"

namespace amrc {

/// The rubber of Lopez-Pamies (2010), with F the 3D deformation gradient, I = F : F and J = det F:
///   W = sum over terms of mu (3^(1 - alpha) / (2 alpha) (I^alpha - 3^alpha) - ln J) + lame / 2 (J - 1)^2
/// One term with alpha = 1 is neo-Hookean. The nominal stress is P = m F + h F^-T.
struct Hyperelasticity {
  /// What W gives at one pair of invariants.
  struct Derivatives {
    double energy = 0;
    double m = 0;        ///< 2 dW/dI
    double m_slope = 0;  ///< dm/dI
    double h = 0;        ///< J dW/dJ
    double h_slope = 0;  ///< J dh/dJ

    /// The Biot stress along a principal stretch.
    [[nodiscard]] double principal(double stretch) const { return m * stretch + h / stretch; }
  };

  [[nodiscard]] Derivatives at(double squares, double volume) const;

  /// The stretch in z that leaves no stress there, given F : F and det F in the plane.
  [[nodiscard]] double free_thickness(double squares, double area) const;

  /// W where the Biot stress is uniaxial, or hydrostatic, and of that size. Infinite if it never is.
  [[nodiscard]] double uniaxial_energy(double stress) const;
  [[nodiscard]] double hydrostatic_energy(double stress) const;

  std::span<const EnergyTerm> terms{};
  double mu = 0;  ///< of all terms
  double lame = 0;
  bool plane_stress = false;
};

/// The law at one displacement gradient.
template <std::size_t Dim>
class Deformation {
 public:
  Deformation(const Hyperelasticity& law, const Gradient<Dim>& gradient);

  /// If so, the law is not defined, and nothing else may be asked.
  [[nodiscard]] bool inverted() const { return !(volume_ > 0); }

  [[nodiscard]] double volume() const { return volume_; }  ///< J
  [[nodiscard]] double energy() const { return derivatives_.energy; }

  /// Force per undeformed area. It is not symmetric.
  [[nodiscard]] Stress<Dim> nominal_stress() const;

  /// In its principal axes.
  [[nodiscard]] Stress<Dim> biot_stress() const;

  [[nodiscard]] Stress<Dim> cauchy_stress() const;

  /// The change of the force P a in component i for a change of grad u by e_k (x) b, as entry [i][k].
  /// In axisymmetry, a radial displacement of either node also causes its entry in `hoop` times as much hoop strain.
  [[nodiscard]] Matrix<Dim> tangent(const Vector<Dim>& a, const Vector<Dim>& b, const Vector<2>& hoop) const;

  /// A copy whose tangent is positive semidefinite: in it, the pressure is held within the range where that is certain.
  /// Nothing else may be asked of it.
  [[nodiscard]] Deformation convex() const;

 private:
  Matrix<Dim> stretch_;  ///< F
  Matrix<Dim> inverse_;  ///< F^-T
  double thickness_;
  double volume_ = 0;
  bool plane_stress_;
  Hyperelasticity::Derivatives derivatives_;
};

}  // namespace amrc
