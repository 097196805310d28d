#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// Which linear solvers suit a problem on a mesh of a given number of cells, and what they cost.
class SolverChoice {
 public:
  template <std::size_t Dim>
  SolverChoice(const Problem<Dim>& problem, double cells)
      : spec_(problem.spec.solver),
        has_far_field_(!problem.solid.plastic && !problem.profile.has_tails && !problem.spec.model.is_explicit),
        is_plain_(problem.solid.linear && problem.spec.model.element == Element::lagrange),
        has_facets_(problem.spec.model.element == Element::crouzeix_raviart),
        dimension_(Dim),
        cells_(cells),
        cut_(problem.base.cut_size * std::pow(cells / static_cast<double>(problem.base.cells.size()), 1 - 1.0 / Dim)) {}

  /// Never `automatic`, and `direct` only on one rank.
  [[nodiscard]] LinearMethod for_displacement(int ranks) const;
  /// The same for a field with one value per node.
  [[nodiscard]] LinearMethod for_scalar(int ranks) const;
  /// Whether v is found by relaxation, and not by that method.
  [[nodiscard]] bool relaxes(int ranks) const;

  /// Whether the exterior of a patch can be condensed, which takes a smooth law and a factorisation.
  [[nodiscard]] bool can_condense() const;

  /// A rough estimate of the bytes that all ranks need together.
  [[nodiscard]] double memory() const;

 private:
  [[nodiscard]] bool iterates() const;

  const SolverSpec& spec_;
  bool has_far_field_;  ///< away from the tips of cracks, v rests and a tangent can stand in for the law
  bool is_plain_;       ///< a linear law on the Lagrange element, for which the multigrid is at its best
  bool has_facets_;
  std::size_t dimension_;
  double cells_;
  double cut_;  ///< the nodes on a cut through the middle, which decide the cost of a factorisation
};

}  // namespace amrc
