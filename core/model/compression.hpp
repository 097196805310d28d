#pragma once

#include <span>

#include "model/elasticity.hpp"

namespace amrc {

/// The part W- of the elastic energy that a crack does not degrade: a sum of modulus / 2 min(e, 0)^2 over some strains
/// e. A modulus of 0 leaves its strains out.
template <std::size_t Dim>
struct CompressionLaw {
  struct Part {
    double modulus = 0;
    Gradient<Dim> mode{};  ///< e = mode : grad u
  };

  std::array<Part, 2> parts{};
  double principal_modulus = 0;  ///< for the eigenvalues of the weighted strain, in the plane or of a solid
  const Elasticity* elasticity = nullptr;

  /// W- = E / 2 min(n . (grad u) m, 0)^2: the faces of a crack press on each other, and slide freely. The direction m
  /// in which their gap is measured is usually n.
  static CompressionLaw across(const Elasticity& law, const Vector<Dim>& normal, const Vector<Dim>& gap);

  /// W- = K / 2 min(tr e, 0)^2 (Amor, Marigo and Maurini 2009).
  static CompressionLaw volumetric(const Elasticity& law);

  /// W- = lambda / 2 min(tr e, 0)^2 + mu sum of min(e_i, 0)^2 (Miehe, Welschinger and Hofacker 2010).
  static CompressionLaw spectral(const Elasticity& law);

  /// An orthotropic law splits C^(1/2) : e, whose square is twice the energy, in place of e (He and Shao 2019). The map
  /// is its own adjoint, so it also gives the modes.
  [[nodiscard]] Gradient<Dim> weighted(const Gradient<Dim>& strain) const {
    return elasticity->orthotropy ? elasticity->orthotropy->root_times(strain) : strain;
  }
};

/// A linearised stress of W-, as a sum of terms along a mode A each, whose tangent is modulus A (x) A.
template <std::size_t Dim>
class Compression {
 public:
  struct Term {
    double modulus = 0;
    Gradient<Dim> mode{};
    double constant = 0;  ///< the stress at no strain, as a multiple of the mode
  };

  Compression() = default;

  /// The tangent at a strain. Each W- is convex, and doubles its stress with the strain, so the tangent times that
  /// strain is the stress itself, and there are no constants.
  Compression(const CompressionLaw<Dim>& law, const Gradient<Dim>& strain);

  void add(const Term& term) { terms_[count_++] = term; }

  [[nodiscard]] std::span<const Term> terms() const { return {terms_.data(), count_}; }

  [[nodiscard]] Stress<Dim> operator()(const Gradient<Dim>& strain) const {
    Stress<Dim> stress;
    for (const auto& [modulus, mode, constant] : terms()) stress.add(modulus * contract(mode, strain) + constant, mode);
    return stress;
  }

 private:
  std::array<Term, 2 * Dim + 1> terms_{};
  std::size_t count_ = 0;
};

}  // namespace amrc
