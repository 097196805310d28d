#pragma once

#include "model/tensor.hpp"

namespace amrc {

/// The eigenvalues and orthonormal eigenvectors of a matrix's symmetric part, by Jacobi's rotations, which are sound at
/// repeated eigenvalues.
template <std::size_t N>
struct Spectrum {
  explicit Spectrum(const Matrix<N>& matrix) {
    Matrix<N> left{};
    for (std::size_t i = 0; i < N; ++i) {
      for (std::size_t j = 0; j < N; ++j) left[i][j] = (matrix[i][j] + matrix[j][i]) / 2;
      vectors[i][i] = 1;
    }
    const double negligible = 1e-15 * std::sqrt(contract(left, left));
    for (int sweep = 0; sweep < (N == 2 ? 1 : 6); ++sweep)
      for (std::size_t p = 0; p < N; ++p)
        for (std::size_t q = p + 1; q < N; ++q)
          if (std::abs(left[p][q]) > negligible) annul(left, p, q);
    for (std::size_t i = 0; i < N; ++i) values[i] = left[i][i];
  }

  Vector<N> values{};
  Matrix<N> vectors{};  ///< one per row

 private:
  void annul(Matrix<N>& matrix, std::size_t p, std::size_t q) {
    const double cotangent = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
    const double tangent = std::copysign(1.0, cotangent) / (std::abs(cotangent) + std::sqrt(1 + cotangent * cotangent));
    const double cosine = 1 / std::sqrt(1 + tangent * tangent);
    const auto turn = [&](double& first, double& second) {
      const double old = first;
      first = cosine * (old - tangent * second);
      second = cosine * (second + tangent * old);
    };
    for (std::size_t k = 0; k < N; ++k) turn(matrix[k][p], matrix[k][q]);
    for (std::size_t k = 0; k < N; ++k) {
      turn(matrix[p][k], matrix[q][k]);
      turn(vectors[p][k], vectors[q][k]);
    }
  }
};

}  // namespace amrc
