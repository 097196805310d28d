#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace amrc {

template <std::size_t N>
using Vector = std::array<double, N>;

template <std::size_t N>
using Matrix = std::array<Vector<N>, N>;

template <std::size_t N>
constexpr Vector<N>& operator+=(Vector<N>& a, const Vector<N>& b) {
  for (std::size_t i = 0; i < N; ++i) a[i] += b[i];
  return a;
}

template <std::size_t N>
constexpr Vector<N> operator+(Vector<N> a, const Vector<N>& b) {
  return a += b;
}

template <std::size_t N>
constexpr Vector<N> operator-(Vector<N> a, const Vector<N>& b) {
  for (std::size_t i = 0; i < N; ++i) a[i] -= b[i];
  return a;
}

template <std::size_t N>
constexpr Vector<N> operator*(double factor, Vector<N> a) {
  for (double& entry : a) entry *= factor;
  return a;
}

template <std::size_t N>
constexpr double dot(const Vector<N>& a, const Vector<N>& b) {
  double sum = a[0] * b[0];
  for (std::size_t i = 1; i < N; ++i) sum += a[i] * b[i];
  return sum;
}

template <std::size_t N>
constexpr Vector<N> operator*(const Matrix<N>& a, const Vector<N>& x) {
  Vector<N> product{};
  for (std::size_t i = 0; i < N; ++i) product[i] = dot(a[i], x);
  return product;
}

template <std::size_t N>
constexpr double trace(const Matrix<N>& a) {
  double sum = a[0][0];
  for (std::size_t i = 1; i < N; ++i) sum += a[i][i];
  return sum;
}

template <std::size_t N>
constexpr double contract(const Matrix<N>& a, const Matrix<N>& b) {
  double sum = dot(a[0], b[0]);
  for (std::size_t i = 1; i < N; ++i) sum += dot(a[i], b[i]);
  return sum;
}

template <std::size_t N>
double norm(const Vector<N>& a) {
  return std::sqrt(dot(a, a));
}

constexpr Vector<3> cross(const Vector<3>& a, const Vector<3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The determinant times the inverse transpose.
template <std::size_t N>
constexpr Matrix<N> cofactors(const Matrix<N>& a) {
  if constexpr (N == 2) {
    return {{{a[1][1], -a[1][0]}, {-a[0][1], a[0][0]}}};
  } else {
    return {cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])};
  }
}

}  // namespace amrc
