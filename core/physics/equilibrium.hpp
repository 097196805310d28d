#pragma once

#include "fem/conditions.hpp"
#include "physics/stiffness.hpp"

namespace amrc {

/// The displacement at fixed v: K(v) u = f. Every call is collective.
template <std::size_t Dim>
class Equilibrium {
 public:
  /// `exterior` is the stiffness of what surrounds a patch. Keeps references to the body and to `fixed`.
  Equilibrium(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::span<const DenseBlock> exterior = {});

  void solve(const Loading& loading, std::span<const double> v, std::vector<double>& u);

  /// Turns this rank's share of some forces into the displacement that they cause, with the last K and the supports at
  /// rest. It needs no factorisation.
  void respond(std::span<double> forces);

  /// |K(v) u - f| on the free unknowns, where `u` is the last solution and v has moved on since.
  [[nodiscard]] double imbalance(std::span<const double> u, std::span<const double> v) const;

 private:
  const Body<Dim>& body_;
  std::span<const std::uint8_t> fixed_;
  Stiffness<Dim> stiffness_;
  std::unique_ptr<LinearSolver> solver_;
};

}  // namespace amrc
