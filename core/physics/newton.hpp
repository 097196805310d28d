#pragma once

namespace amrc {

struct NewtonOptions {
  int max_iterations = 0;
  int full_steps = 0;  ///< how many steps are taken whole before a line search may shorten any
};

/// A nonlinear problem together with its present iterate. Every call is collective.
class NewtonSystem {
 public:
  NewtonSystem() = default;
  NewtonSystem(const NewtonSystem&) = delete;
  NewtonSystem& operator=(const NewtonSystem&) = delete;
  virtual ~NewtonSystem() = default;

  /// Whether the present iterate is good enough.
  [[nodiscard]] virtual bool is_solved() = 0;
  /// Solves the equations as linearised at the present iterate. Returns false if the tangent is not positive definite.
  [[nodiscard]] virtual bool find_step() = 0;
  /// Moves the iterate by that step or, if `may_shorten`, by a part of it. Returns false if no part gains anything.
  [[nodiscard]] virtual bool take_step(bool may_shorten) = 0;
  /// Makes the next tangent more nearly convex after a failure. Returns false if there is nothing left to try.
  [[nodiscard]] virtual bool regularise() { return false; }
};

/// Newton's method, for the displacement under every nonlinear law and for the phase field. Returns whether it has
/// converged. Collective.
[[nodiscard]] inline bool solve_by_newton(NewtonSystem& system, const NewtonOptions& options) {
  for (int iteration = 0; !system.is_solved(); ++iteration) {
    if (iteration == options.max_iterations) return false;
    while (!system.find_step() || !system.take_step(iteration >= options.full_steps))
      if (!system.regularise()) return false;
  }
  return true;
}

}  // namespace amrc
