#pragma once

#include <span>
#include <vector>

#include "fem/body.hpp"

namespace amrc {

/// In units of eps: how far a tip may run before its fluid must be spread again.
inline constexpr double fluid_lead = 3;

/// The strain by which a fluid's unit pressure adds to that which drives v. The stress that it stands for is the unit
/// tensor, within the plane of a plane problem.
template <std::size_t Dim>
Gradient<Dim> strain_per_pressure(const CellGeometry<Dim>& geometry, const Elasticity& law) {
  const double hoop = geometry.is_ring() ? 1 : 0;
  return (1 / ((Dim + hoop) * law.lambda + 2 * law.mu)) * Gradient<Dim>{unit_tensor<Dim>().tensor, hoop};
}

/// A fluid at the present v. It fills the part 1 - g of each cell that it has reached, so that the stress there is
///   g sigma - (1 - g) p I,
/// and it does not press on the body's surface. Its volume is forces . u + compliance p, summed over the ranks. With
/// that last term and the strain above, the crack is exactly a dry one under a remote tension p.
struct FluidOpening {
  std::vector<double> forces{};  ///< this rank's part, per unit of pressure
  double compliance = 0;         ///< the same
};

/// For the fluid whose pressure is that one of the unknowns. `outer` are the body's outer facets.
template <std::size_t Dim>
FluidOpening fluid_opening(const Body<Dim>& body, std::span<const ChildFacet> outer, const Fields& fields,
                           std::size_t unknown);

/// Its volume, per unit of thickness. Collective.
template <std::size_t Dim>
double fluid_volume(const Body<Dim>& body, std::span<const ChildFacet> outer, const Fields& fields,
                    std::size_t unknown);

}  // namespace amrc
