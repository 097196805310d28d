#pragma once

#include <vector>

#include <span>
#include "fem/conditions.hpp"

namespace amrc {

/// A view of the motion at the end of a step.
struct Motion {
  std::span<double> u{};
  std::span<double> velocity{};
  std::span<double> acceleration{};
};

/// One step of the method of Hilber, Hughes and Taylor (1977), with Newmark's beta = (1 + alpha)^2 / 4 and gamma = 1/2
/// + alpha:
///   M a1 + K ((1 - alpha) u1 + alpha u0) = f(t1 - alpha dt)
class Hht {
 public:
  Hht(double alpha, double duration) : alpha_(alpha), beta_((1 + alpha) * (1 + alpha) / 4), duration_(duration) {}

  /// How long before the end of the step its forces are taken.
  [[nodiscard]] double delay() const { return alpha_ * duration_; }

  /// The factor of the mass in the step's matrix, where that of the stiffness is 1.
  [[nodiscard]] double mass_factor() const { return 1 / ((1 - alpha_) * beta_ * duration_ * duration_); }

  /// Turns a loading with those forces into that of the step from `start`.
  void add_inertia(const Motion& start, Loading& loading) const;

  /// Moves to the end of the step, where the displacement is `u`.
  void finish(const std::vector<double>& u, const Motion& motion) const;

 private:
  [[nodiscard]] double predicted(const Motion& start, std::size_t i) const {
    return start.u[i] + duration_ * (start.velocity[i] + (0.5 - beta_) * duration_ * start.acceleration[i]);
  }

  double alpha_;
  double beta_;
  double duration_;
};

}  // namespace amrc
