#pragma once

#include <span>

#include "model/elasticity.hpp"

namespace amrc {

/// The part W- of the elastic energy that a crack does not degrade, by its tangent at one strain: a sum of terms
/// modulus A (x) A. Each W- here is convex, and doubles its stress with the strain, so the tangent times that strain is
/// the stress itself.
template <std::size_t Dim>
class Compression {
 public:
  struct Term {
    double modulus = 0;
    Gradient<Dim> mode{};
  };

  /// W- = E / 2 min(n . (grad u) m, 0)^2: the faces of a crack press on each other, and slide freely. The direction m
  /// in which their gap is measured is usually n.
  static Compression across(const Elasticity& law, const Gradient<Dim>& strain, const Vector<Dim>& normal,
                            const Vector<Dim>& gap);

  /// W- = K / 2 min(tr e, 0)^2 (Amor, Marigo and Maurini 2009).
  static Compression volumetric(const Elasticity& law, const Gradient<Dim>& strain);

  /// W- = lambda / 2 min(tr e, 0)^2 + mu sum of min(e_i, 0)^2 (Miehe, Welschinger and Hofacker 2010).
  static Compression spectral(const Elasticity& law, const Gradient<Dim>& strain);

  [[nodiscard]] std::span<const Term> terms() const { return {terms_.data(), count_}; }

  [[nodiscard]] Stress<Dim> operator()(const Gradient<Dim>& strain) const {
    Stress<Dim> stress;
    for (const auto& [modulus, mode] : terms()) stress.add(modulus * contract(mode, strain), mode);
    return stress;
  }

 private:
  /// Splits C^(1/2) : e, whose square is twice the energy, in place of e (He and Shao 2019).
  static Compression of_orthotropic(const Elasticity& law, const Gradient<Dim>& strain,
                                    Compression (*split)(const Elasticity&, const Gradient<Dim>&));

  /// Adds the terms of mu sum of min(e_i, 0)^2 over the principal strains in the plane, or of a solid.
  void add_principal(double mu, const Matrix<Dim>& strain);

  /// Adds the term if the strain compresses its mode.
  void add_if_pressed(const Term& term, const Gradient<Dim>& strain) {
    if (contract(term.mode, strain) < 0) terms_[count_++] = term;
  }

  std::array<Term, 2 * Dim + 1> terms_{};
  std::size_t count_ = 0;
};

}  // namespace amrc
