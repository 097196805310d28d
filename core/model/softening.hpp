#pragma once

#include <cmath>

#include "input/case.hpp"

namespace amrc {

/// The degradation of Wu's (2017) cohesive model, with d = 1 - v:
///   omega = v^p / (v^p + Q),   Q = a1 d (1 + a2 d + a2 a3 d^2).
/// The material's length sets a1, and the others shape the fall of the traction with the opening.
struct SofteningLaw {
  double a1 = 0;  ///< 0 in a model that is not cohesive
  double a2 = 0;
  double a3 = 0;
  bool has_endless_tail = false;  ///< p is 2.5 instead of 2

  static SofteningLaw of(Softening shape, double a1) {
    switch (shape) {
      case Softening::linear: return {a1, -0.5};
      case Softening::exponential: return {a1, std::cbrt(32.0) - 3, 0, true};
      case Softening::cornelissen: return {a1, 1.3868, 0.6567};
      default: return {a1, 0.03687, 20.8343};
    }
  }

  [[nodiscard]] double exponent() const { return has_endless_tail ? 2.5 : 2; }
  /// With a smaller a1, damage would not start gradually.
  [[nodiscard]] double least_a1() const { return a2 + exponent() + 0.5; }

  [[nodiscard]] double value(double v) const {
    const double power = v * v * tail(v);
    return power / (power + polynomial(1 - v));
  }

  /// The first and the second derivative by v.
  [[nodiscard]] std::array<double, 2> slopes(double v) const {
    const double d = 1 - v;
    const double p = exponent();
    const double root = tail(v);
    const std::array n = {v * v * root, p * v * root, p * (p - 1) * root};
    const std::array q = {polynomial(d), -a1 * (1 + a2 * d * (2 + 3 * a3 * d)), a1 * a2 * (2 + 6 * a3 * d)};
    const double inverse = 1 / (n[0] + q[0]);
    const double first = (n[1] * q[0] - n[0] * q[1]) * inverse * inverse;
    return {first, ((n[2] * q[0] - n[0] * q[2]) * inverse - 2 * first * (n[1] + q[1])) * inverse};
  }

 private:
  [[nodiscard]] double tail(double v) const { return has_endless_tail ? std::sqrt(v) : 1; }
  [[nodiscard]] double polynomial(double d) const { return a1 * d * (1 + a2 * d * (1 + a3 * d)); }
};

}  // namespace amrc
