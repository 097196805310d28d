#include "model/compression.hpp"

#include <algorithm>

#include "model/spectrum.hpp"

namespace amrc {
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
  const auto [values, vectors] = Spectrum<Dim>(strain.tensor);
  for (std::size_t i = 0; i < Dim; ++i)
    for (std::size_t j = i; j < Dim; ++j) {
      const auto [low, high] = std::minmax(values[i], values[j]);
      if (low >= 0) continue;
      // The slope of min(e, 0) between the two eigenvalues, which needs no division where they are equal.
      const double slope = high <= 0 ? 1 : low / (low - high);
      part.terms_[part.count_++] = {(i == j ? 2 : 4) * law.mu * slope, symmetric_product(vectors[i], vectors[j])};
    }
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
