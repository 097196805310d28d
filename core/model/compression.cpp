#include "model/compression.hpp"

#include <algorithm>

#include "model/spectrum.hpp"

namespace amrc {
namespace {

/// Calls `add(slope, mode)` for each term of the tangent of the sum of min(e_i, 0)^2 / 2. Mohr's circle is much quicker
/// than the eigenvectors.
template <class Add>
void for_each_principal_term(const Matrix<2>& strain, const Add& add) {
  const auto mode = [](double xx, double xy, double yy) { return Gradient<2>{.tensor = {{{xx, xy}, {xy, yy}}}}; };
  const double centre = trace(strain) / 2;
  const Vector<2> arm{(strain[0][0] - strain[1][1]) / 2, (strain[0][1] + strain[1][0]) / 2};
  if (dot(arm, arm) > centre * centre) {
    const double radius = norm(arm);
    const auto [cosine, sine] = (1 / radius) * arm;
    add(1, mode((1 - cosine) / 2, -sine / 2, (1 + cosine) / 2));
    add(std::max(1 - centre / radius, 0.0), mode(-sine / 2, cosine / 2, sine / 2));
  } else if (centre < 0) {
    add(1, mode(1, 0, 0));
    add(1, mode(0, 0, 1));
    add(2, mode(0, 0.5, 0));
  }
}

template <class Add>
void for_each_principal_term(const Matrix<3>& strain, const Add& add) {
  const auto [values, vectors] = Spectrum<3>(strain);
  for (std::size_t i = 0; i < 3; ++i)
    for (std::size_t j = i; j < 3; ++j) {
      const auto [low, high] = std::minmax(values[i], values[j]);
      if (low >= 0) continue;
      // The slope of min(e, 0) between the two eigenvalues, which needs no division where they are equal.
      const double slope = high <= 0 ? 1 : low / (low - high);
      add(i == j ? slope : 2 * slope, symmetric_product(vectors[i], vectors[j]));
    }
}

/// lambda and mu for the weighted strain.
Vector<2> lame_constants(const Elasticity& law) {
  return law.orthotropy ? Vector<2>{0, 0.5} : Vector<2>{law.lambda, law.mu};
}

}  // namespace

template <std::size_t Dim>
CompressionLaw<Dim> CompressionLaw<Dim>::across(const Elasticity& law, const Vector<Dim>& normal,
                                                const Vector<Dim>& gap) {
  CompressionLaw made{.elasticity = &law};
  if (normal == Vector<Dim>{}) return made;
  made.parts[0].modulus = law.young_along(normal);
  for (std::size_t i = 0; i < Dim; ++i) made.parts[0].mode.tensor[i] = normal[i] * gap;
  return made;
}

template <std::size_t Dim>
CompressionLaw<Dim> CompressionLaw<Dim>::volumetric(const Elasticity& law) {
  const auto [lambda, mu] = lame_constants(law);
  CompressionLaw made{.elasticity = &law};
  made.parts[0] = {lambda + 2 * mu / (Dim + law.third_axis), made.weighted(law.identity<Dim>())};
  return made;
}

template <std::size_t Dim>
CompressionLaw<Dim> CompressionLaw<Dim>::spectral(const Elasticity& law) {
  const auto [lambda, mu] = lame_constants(law);
  CompressionLaw made{.principal_modulus = 2 * mu, .elasticity = &law};
  if (lambda != 0) made.parts[0] = {lambda, made.weighted(law.identity<Dim>())};
  if (law.third_axis != 0) made.parts[1] = {2 * mu, made.weighted({.out_of_plane = law.third_axis})};
  return made;
}

template <std::size_t Dim>
Compression<Dim>::Compression(const CompressionLaw<Dim>& law, const Gradient<Dim>& strain) {
  for (const auto& [modulus, mode] : law.parts)
    if (modulus != 0 && contract(mode, strain) < 0) add({modulus, mode});
  if (law.principal_modulus == 0) return;
  for_each_principal_term(law.weighted(strain).tensor, [&](double slope, const Gradient<Dim>& mode) {
    add({law.principal_modulus * slope, law.weighted(mode)});
  });
}

template struct CompressionLaw<2>;
template struct CompressionLaw<3>;
template class Compression<2>;
template class Compression<3>;

}  // namespace amrc
