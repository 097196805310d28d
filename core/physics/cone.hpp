#pragma once

#include <algorithm>

#include "model/spectrum.hpp"

namespace amrc {

/// A symmetric strain e, split into P - Z for a primal-dual interior point method. The open part P and the pressed part
/// Z stay positive definite, while Newton's steps take their product P Z towards a falling multiple of the identity. In
/// the limit, -Z has the eigenvalues min(e_i, 0). The steps are scaled as by Nesterov and Todd (1997).
template <std::size_t N>
class Cone {
 public:
  Cone() = default;

  /// Starts with P Z = `gap`.
  Cone(const Matrix<N>& strain, double gap) {
    const auto larger = [&](double e) { return (std::abs(e) + std::sqrt(e * e + 4 * gap)) / 2; };
    const Spectrum<N> spectrum(strain);
    open_ = mapped(spectrum, [&](double e) { return e > 0 ? larger(e) : gap / larger(e); });
    pressed_ = mapped(spectrum, [&](double e) { return e > 0 ? gap / larger(e) : larger(e); });
  }

  /// The mean eigenvalue of P Z.
  [[nodiscard]] double gap() const { return contract(open_, pressed_) / N; }

  /// Linearises P Z = `gap`. Then -Z is the sum of (slope A : e + constant) A over the calls of
  /// `add(slope, constant, a, b)`, where A is the symmetric product of a and b.
  template <class Add>
  void linearise(double gap, const Add& add) {
    const Matrix<N> root = mapped(positive(open_), [](double value) { return std::sqrt(value); });
    const Spectrum<N> scaling = positive(between(root, inverse_root(between(root, pressed_))));  // W, with W Z W = P
    axes_ = scaling.vectors;
    aim_ = between(axes_, mapped(positive(pressed_), [&](double value) { return gap / value; }));
    const Matrix<N> pressed = between(axes_, pressed_);
    for (std::size_t i = 0; i < N; ++i)
      for (std::size_t j = i; j < N; ++j) {
        const double weight = weights_[i][j] = weights_[j][i] = scaling.values[i] * scaling.values[j];
        const double slope = (i == j ? 1 : 2) / (1 + weight);
        add(slope, -slope * (weight * pressed[i][j] + aim_[i][j]), axes_[i], axes_[j]);
      }
  }

  /// Finds the step of the linearised equations to a strain. Returns the largest share by which it lowers P or Z in any
  /// direction, so that they stay definite up to the inverse of that.
  [[nodiscard]] double find_step(const Matrix<N>& strain) {
    const Matrix<N> end = between(axes_, strain);
    const Matrix<N> open = between(axes_, open_);
    const Matrix<N> pressed = between(axes_, pressed_);
    for (std::size_t i = 0; i < N; ++i)
      for (std::size_t j = 0; j < N; ++j) {
        const double change = (end[i][j] + end[j][i]) / 2 - open[i][j] + pressed[i][j];
        const double residual = aim_[i][j] - open[i][j];
        open_step_[i][j] = (residual + weights_[i][j] * change) / (1 + weights_[i][j]);
        pressed_step_[i][j] = (residual - change) / (1 + weights_[i][j]);
      }
    open_step_ = between(transposed(axes_), open_step_);
    pressed_step_ = between(transposed(axes_), pressed_step_);
    return std::max(loss(open_, open_step_), loss(pressed_, pressed_step_));
  }

  void take_step(double fraction) {
    for (std::size_t i = 0; i < N; ++i) {
      open_[i] += fraction * open_step_[i];
      pressed_[i] += fraction * pressed_step_[i];
    }
  }

 private:
  /// An eigenvalue that is lost in the rounding of the largest is raised to that.
  static Spectrum<N> positive(const Matrix<N>& matrix) {
    Spectrum<N> spectrum(matrix);
    const double least = 1e-15 * std::ranges::max(spectrum.values);
    for (double& value : spectrum.values) value = std::max(value, least);
    return spectrum;
  }

  template <class Function>
  static Matrix<N> mapped(const Spectrum<N>& spectrum, const Function& function) {
    Matrix<N> diagonal{};
    for (std::size_t i = 0; i < N; ++i) diagonal[i][i] = function(spectrum.values[i]);
    return between(transposed(spectrum.vectors), diagonal);
  }

  static Matrix<N> inverse_root(const Matrix<N>& matrix) {
    return mapped(positive(matrix), [](double value) { return 1 / std::sqrt(value); });
  }

  static double loss(const Matrix<N>& matrix, const Matrix<N>& step) {
    return -std::ranges::min(Spectrum<N>(between(inverse_root(matrix), step)).values);
  }

  static Matrix<N> transposed(Matrix<N> matrix) {
    for (std::size_t i = 0; i < N; ++i)
      for (std::size_t j = 0; j < i; ++j) std::swap(matrix[i][j], matrix[j][i]);
    return matrix;
  }

  /// Q A Q^T
  static Matrix<N> between(const Matrix<N>& outer, const Matrix<N>& inner) {
    Matrix<N> product{};
    for (std::size_t j = 0; j < N; ++j) product[j] = outer * (inner * outer[j]);
    return transposed(product);
  }

  Matrix<N> open_{};
  Matrix<N> pressed_{};
  Matrix<N> open_step_{};
  Matrix<N> pressed_step_{};
  Matrix<N> axes_{};     ///< of W, one per row; the next two are in these axes
  Matrix<N> weights_{};  ///< the products of its eigenvalues
  Matrix<N> aim_{};      ///< gap / Z
};

}  // namespace amrc
