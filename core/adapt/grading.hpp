#pragma once

#include "adapt/indicator.hpp"
#include "mesh/bisection.hpp"
#include "mesh/neighbourhood.hpp"
#include "mesh/surroundings.hpp"

namespace amrc {

/// What oversize base cells need besides the window: sizes that fall towards it and towards high stress, and a wake of
/// about eps.
template <std::size_t Dim>
class Grading {
 public:
  /// One rank's part of what decides it. Before any load, there is none.
  struct Places {
    std::vector<Vector<Dim>> broken{};
    std::vector<std::vector<Vector<Dim>>> stressed{};  ///< entry k may have cells of 2^k times oversize
  };
  /// A cell asks for places as far as this many of its radii, beyond the window's reach.
  static constexpr double radii_asked = 6;

  /// `held` are places that must not be oversize.
  [[nodiscard]] static Places find_places(const Indicator<Dim>& indicator, const AdaptSpec& adapt,
                                          const std::vector<Vector<Dim>>& held);
  /// Keeps a reference to the problem. Collective.
  Grading(const Problem<Dim>& problem, const Places& places, const Surroundings<Dim>& around);

  /// Whether a cell is so large that it may hide an active place.
  [[nodiscard]] static bool may_hide(const Indicator<Dim>& indicator, std::size_t cell, const AdaptSpec& adapt);

  /// As a Window, beside one that reaches that far from the active places.
  [[nodiscard]] bool refines(const Vector<Dim>& centre, double radius, const Neighbourhood<Dim>& active,
                             double reach) const;

 private:
  const Problem<Dim>& problem_;
  std::unique_ptr<Neighbourhood<Dim>> broken_;
  std::vector<std::unique_ptr<Neighbourhood<Dim>>> stressed_;
};

}  // namespace amrc
