#pragma once

#include "adapt/indicator.hpp"
#include "mesh/bisection.hpp"
#include "mesh/neighbourhood.hpp"

namespace amrc {

/// What oversize base cells need besides the window: sizes that fall towards it and towards high stress, and a wake of
/// about eps.
template <std::size_t Dim>
class Grading {
 public:
  /// Before any load. Keeps a reference to the problem.
  explicit Grading(const Problem<Dim>& problem) : problem_(problem) {}

  /// `held` are places that must not be oversize. Collective.
  Grading(const Indicator<Dim>& indicator, const AdaptSpec& adapt, const std::vector<Vector<Dim>>& held);

  /// Whether a cell is so large that it may hide an active place.
  [[nodiscard]] static bool may_hide(const Indicator<Dim>& indicator, std::size_t cell, const AdaptSpec& adapt);

  /// As a Window, beside one that reaches that far from the active places.
  [[nodiscard]] bool refines(const Vector<Dim>& centre, double radius, const Neighbourhood<Dim>& active,
                             double reach) const;

 private:
  const Problem<Dim>& problem_;
  std::unique_ptr<Neighbourhood<Dim>> broken_;
  std::vector<std::unique_ptr<Neighbourhood<Dim>>> stressed_;  ///< entry k may have cells of 2^k times oversize
};

}  // namespace amrc
