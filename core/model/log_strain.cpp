#include "model/log_strain.hpp"

#include <algorithm>
#include <cmath>

#include "model/spectrum.hpp"

namespace amrc {
namespace {

template <std::size_t N>
Matrix<N> transposed(const Matrix<N>& a) {
  Matrix<N> result{};
  for (std::size_t i = 0; i < N; ++i)
    for (std::size_t j = 0; j < N; ++j) result[i][j] = a[j][i];
  return result;
}

template <std::size_t N>
Matrix<N> product(const Matrix<N>& a, const Matrix<N>& b) {
  Matrix<N> result{};
  for (std::size_t i = 0; i < N; ++i)
    for (std::size_t k = 0; k < N; ++k) result[i] += a[i][k] * b[k];
  return result;
}

template <std::size_t N>
Matrix<N> into_axes(const Matrix<N>& axes, const Matrix<N>& a) {
  return product(axes, product(a, transposed(axes)));
}

template <std::size_t N>
Matrix<N> out_of_axes(const Matrix<N>& axes, const Matrix<N>& a) {
  return product(transposed(axes), product(a, axes));
}

template <std::size_t N>
Matrix<N> plus_identity(Matrix<N> a) {
  for (std::size_t i = 0; i < N; ++i) a[i][i] += 1;
  return a;
}

}  // namespace

template <std::size_t Dim>
LogStrain<Dim>::LogStrain(const Gradient<Dim>& gradient)
    : stretch_(plus_identity(gradient.tensor)), thickness_(1 + gradient.out_of_plane) {
  // The symmetric part of this is F^T F - I, without the rounding that would drown a small strain.
  Matrix<Dim> excess = product(transposed(gradient.tensor), gradient.tensor);
  for (std::size_t i = 0; i < Dim; ++i) excess[i] += 2 * gradient.tensor[i];
  const Spectrum<Dim> spectrum(excess);
  axes_ = spectrum.vectors;
  Matrix<Dim> principal{};
  for (std::size_t i = 0; i < Dim; ++i) {
    squares_[i] = 1 + spectrum.values[i];
    principal[i][i] = std::log1p(spectrum.values[i]) / 2;
    for (std::size_t j = 0; j <= i; ++j) {
      const double gap = squares_[i] - squares_[j];
      slopes_[i][j] = slopes_[j][i] = gap == 0 ? 1 / (2 * squares_[i]) : std::log1p(gap / squares_[j]) / (2 * gap);
    }
  }
  strain_ = {out_of_axes(axes_, principal), gradient.out_of_plane == 0 ? 0 : std::log1p(gradient.out_of_plane)};
}

template <std::size_t Dim>
double LogStrain<Dim>::volume(const Gradient<Dim>& gradient) {
  const Matrix<Dim> stretch = plus_identity(gradient.tensor);
  return dot(stretch[0], cofactors(stretch)[0]) * std::max(1 + gradient.out_of_plane, 0.0);
}

template <std::size_t Dim>
Matrix<Dim> LogStrain<Dim>::square_change(const Gradient<Dim>& change) const {
  Matrix<Dim> sum = into_axes(axes_, product(transposed(stretch_), change.tensor));
  const Matrix<Dim> mirrored = transposed(sum);
  for (std::size_t i = 0; i < Dim; ++i) sum[i] += mirrored[i];
  return sum;
}

template <std::size_t Dim>
Matrix<Dim> LogStrain<Dim>::weighted(Matrix<Dim> principal) const {
  for (std::size_t i = 0; i < Dim; ++i)
    for (std::size_t j = 0; j < Dim; ++j) principal[i][j] *= slopes_[i][j];
  return out_of_axes(axes_, principal);
}

template <std::size_t Dim>
Tensor<Dim> LogStrain<Dim>::strain_change(const Gradient<Dim>& change) const {
  return {weighted(square_change(change)), change.out_of_plane / thickness_};
}

template <std::size_t Dim>
Stress<Dim> LogStrain<Dim>::nominal(const Stress<Dim>& stress) const {
  return {product(stretch_, weighted(into_axes(axes_, (2 * stress).tensor))), stress.out_of_plane / thickness_};
}

template <std::size_t Dim>
Stress<Dim> LogStrain<Dim>::kirchhoff(const Stress<Dim>& stress) const {
  return {product(nominal(stress).tensor, transposed(stretch_)), stress.out_of_plane};
}

template <std::size_t Dim>
typename LogStrain<Dim>::Curvatures LogStrain<Dim>::curvatures() const {
  constexpr double coincide = 1e-4;  // there, the error of the limit is below the rounding of the quotient
  Curvatures all{};
  for (std::size_t entry = 0; entry < Dim * Dim * Dim; ++entry) {
    const std::array place = {entry / (Dim * Dim), entry / Dim % Dim, entry % Dim};
    const auto [low, high] = std::ranges::minmax(place, {}, [&](std::size_t i) { return squares_[i]; });
    const std::size_t middle = place[0] + place[1] + place[2] - low - high;
    const double mean = (squares_[low] + squares_[middle] + squares_[high]) / 3;
    const double gap = squares_[high] - squares_[low];
    all[place[0]][place[1]][place[2]] =
        gap < coincide * mean ? -1 / (4 * mean * mean) : (slopes_[high][middle] - slopes_[middle][low]) / gap;
  }
  return all;
}

template <std::size_t Dim>
Stress<Dim> LogStrain<Dim>::nominal_change(const Stress<Dim>& stress, const Curvatures& curvatures,
                                           const Gradient<Dim>& change) const {
  const Matrix<Dim> twice = into_axes(axes_, (2 * stress).tensor);
  const Matrix<Dim> square = square_change(change);
  Matrix<Dim> second{};  // the change of the second Piola-Kirchhoff stress
  for (std::size_t i = 0; i < Dim; ++i)
    for (std::size_t j = 0; j < Dim; ++j)
      for (std::size_t k = 0; k < Dim; ++k)
        second[i][j] += curvatures[i][j][k] * (twice[i][k] * square[k][j] + square[i][k] * twice[k][j]);
  Stress<Dim> sum{product(change.tensor, weighted(twice)),
                  -stress.out_of_plane * change.out_of_plane / (thickness_ * thickness_)};
  return sum.add(1, {product(stretch_, out_of_axes(axes_, second))});
}

template <std::size_t Dim>
Stress<Dim> LogStrain<Dim>::laplacian(const Gradient<Dim>& change) const {
  Matrix<Dim> inverse{};
  for (std::size_t i = 0; i < Dim; ++i) inverse[i][i] = 1 / squares_[i];
  return {product(change.tensor, out_of_axes(axes_, inverse)), change.out_of_plane / (thickness_ * thickness_)};
}

template class LogStrain<2>;
template class LogStrain<3>;

}  // namespace amrc
