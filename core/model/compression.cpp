#include "model/compression.hpp"

#include <algorithm>

#include "model/spectrum.hpp"

namespace amrc {

/// By Mohr's circle, which is much quicker than the eigenvectors.
template <>
void Compression<2>::add_principal(double mu, const Matrix<2>& strain) {
  const auto add = [&](double modulus, double xx, double xy, double yy) {
    terms_[count_++] = {modulus, {.tensor = {{{xx, xy}, {xy, yy}}}}};
  };
  const double centre = trace(strain) / 2;
  const Vector<2> arm{(strain[0][0] - strain[1][1]) / 2, (strain[0][1] + strain[1][0]) / 2};
  if (dot(arm, arm) > centre * centre) {
    const double radius = norm(arm);
    const auto [cosine, sine] = (1 / radius) * arm;
    add(2 * mu, (1 - cosine) / 2, -sine / 2, (1 + cosine) / 2);
    add(2 * mu * std::max(1 - centre / radius, 0.0), -sine / 2, cosine / 2, sine / 2);
  } else if (centre < 0) {
    add(2 * mu, 1, 0, 0);
    add(2 * mu, 0, 0, 1);
    add(4 * mu, 0, 0.5, 0);
  }
}

template <>
void Compression<3>::add_principal(double mu, const Matrix<3>& strain) {
  const auto [values, vectors] = Spectrum<3>(strain);
  for (std::size_t i = 0; i < 3; ++i)
    for (std::size_t j = i; j < 3; ++j) {
      const auto [low, high] = std::minmax(values[i], values[j]);
      if (low >= 0) continue;
      // The slope of min(e, 0) between the two eigenvalues, which needs no division where they are equal.
      const double slope = high <= 0 ? 1 : low / (low - high);
      terms_[count_++] = {(i == j ? 2 : 4) * mu * slope, symmetric_product(vectors[i], vectors[j])};
    }
}

template <std::size_t Dim>
Compression<Dim> Compression<Dim>::across(const Elasticity& law, const Gradient<Dim>& strain, const Vector<Dim>& normal,
                                          const Vector<Dim>& gap) {
  Gradient<Dim> mode;
  for (std::size_t i = 0; i < Dim; ++i) mode.tensor[i] = normal[i] * gap;
  Compression part;
  part.add_if_pressed({law.young_along(normal), mode}, strain);
  return part;
}

template <std::size_t Dim>
Compression<Dim> Compression<Dim>::volumetric(const Elasticity& law, const Gradient<Dim>& strain) {
  if (law.orthotropy) return of_orthotropic(law, strain, volumetric);
  Compression part;
  part.add_if_pressed({law.lambda + 2 * law.mu / (Dim + law.third_axis), law.identity<Dim>()}, strain);
  return part;
}

template <std::size_t Dim>
Compression<Dim> Compression<Dim>::spectral(const Elasticity& law, const Gradient<Dim>& strain) {
  if (law.orthotropy) return of_orthotropic(law, strain, spectral);
  Compression part;
  part.add_if_pressed({law.lambda, law.identity<Dim>()}, strain);
  part.add_if_pressed({2 * law.mu, {.out_of_plane = law.third_axis}}, strain);
  part.add_principal(law.mu, strain.tensor);
  return part;
}

template <std::size_t Dim>
Compression<Dim> Compression<Dim>::of_orthotropic(const Elasticity& law, const Gradient<Dim>& strain,
                                                  Compression (*split)(const Elasticity&, const Gradient<Dim>&)) {
  Compression part = split({.mu = 0.5, .third_axis = law.third_axis}, law.orthotropy->root_times(strain));
  for (Term& term : std::span(part.terms_).first(part.count_)) term.mode = law.orthotropy->root_times(term.mode);
  return part;
}

template class Compression<2>;
template class Compression<3>;

}  // namespace amrc
