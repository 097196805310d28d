#pragma once

#include <functional>
#include <vector>

#include "fem/crack_fluid.hpp"
#include "fem/gauge.hpp"
#include "fem/loading.hpp"

namespace amrc {

/// The equation for one of the problem's single unknowns q, at fixed v:
///   weights . u + rest(q) = 0, with the product summed over the ranks.
/// A balance has instead the work of the unbalanced forces on the displacement that its unknown causes. Unlike a sum
/// over the boundary's own nodes, that hardly depends on how exactly u was solved for.
struct ConstraintEquation {
  std::size_t unknown = 0;
  std::function<double(std::span<const double> unknowns)> rest{};  ///< it is linear
  bool is_balance = false;
  std::vector<double> weights{};
  std::vector<double> by_softening{};  ///< if v changes the weights: that effect, per force that the change sets free
};

/// Sets up those equations on a body or a patch. Keeps a reference to the body.
template <std::size_t Dim>
class ConstraintEquations {
 public:
  explicit ConstraintEquations(const Body<Dim>& body);

  /// `fluids` has the opening of each of the problem's fluids. Collective.
  [[nodiscard]] std::vector<ConstraintEquation> at(const Loading& loading, std::span<const FluidOpening> fluids,
                                                   Fields& fields) const;

 private:
  [[nodiscard]] ConstraintEquation by_gauge(double time) const;
  [[nodiscard]] ConstraintEquation by_dissipation(const Aim& aim, Fields& fields) const;
  [[nodiscard]] ConstraintEquation of_fluid(const Fluid<Dim>& fluid, const FluidOpening& opening, double time) const;

  const Body<Dim>& body_;
  GaugeWeights gauge_;
};

}  // namespace amrc
