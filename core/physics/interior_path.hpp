#pragma once

#include "physics/cone.hpp"
#include "physics/crack_closure.hpp"

namespace amrc {

/// Finds which cells are closed by an interior point method, where Newton's method does not. Under the spectral split a
/// wide crack has strains that must stay on a curved surface, and are otherwise held only by the residual stiffness.
/// Newton's method creeps along that surface for hundreds of steps, whereas this takes a few dozen.
///
/// Each call takes the same closure, and is collective.
template <std::size_t Dim>
class InteriorPath {
 public:
  InteriorPath(const CrackClosure<Dim>& closure, std::span<const double> u);

  /// Gives the closure the stresses of the next step.
  void linearise(CrackClosure<Dim>& closure);

  /// Goes towards the displacement `end` that they lead to, and returns the fraction of the way.
  [[nodiscard]] double advance(const CrackClosure<Dim>& closure, std::span<const double> end);

 private:
  struct Point {
    CompressionLaw<Dim> law{};
    std::array<Cone<1>, 2> parts{};
    Cone<Dim> principal{};
  };

  /// Calls `visit(cone, modulus, tensor)` for each cone that the law has. The tensor is the cone's share of `strain`.
  template <class Visit>
  static void for_each_cone(Point& point, const Gradient<Dim>& strain, const Visit& visit);

  std::vector<Point> points_;  ///< one for each damaged cell
  double aim_ = 0;             ///< the next gap, as an energy per volume
  double imbalance_ = 0;       ///< the first gap, times the share of the first imbalance of forces that is left
};

}  // namespace amrc
