#pragma once

#include <span>
#include <vector>

#include "fem/conditions.hpp"

namespace amrc {

/// J = integral of g (W n.d - (sigma n) . (grad u) d) along the outer boundary, for growth in the direction d.
/// It is evaluated as a domain integral over the cells that touch the contour, which is an order more accurate.
///
/// No tip may lie on the contour. So it leaves out the faces of notches and holes, which are off the convex hull, and
/// the plane of symmetry of a half model, which is a side along d that is held in part. Loads on these enter directly.
template <std::size_t Dim>
class JIntegral {
 public:
  explicit JIntegral(const Problem<Dim>& problem);

  /// Collective.
  [[nodiscard]] double operator()(const Body<Dim>& body, const Conditions<Dim>& conditions, double time,
                                  const Fields& fields) const;

 private:
  Vector<Dim> direction_;
  std::vector<std::uint8_t> on_contour_;  ///< per boundary facet of the base mesh
};

}  // namespace amrc
