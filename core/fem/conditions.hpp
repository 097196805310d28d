#pragma once

#include <vector>

#include "fem/loading.hpp"
#include "fem/loads.hpp"
#include "fem/seats.hpp"

namespace amrc {

/// The problem's boundaries on one mesh of the whole body. Keeps a reference to it.
template <std::size_t Dim>
class Conditions {
 public:
  /// Collective.
  explicit Conditions(const Body<Dim>& body);

  [[nodiscard]] const std::vector<ChildFacet>& boundary() const { return boundary_; }

  /// Of one boundary: the nodes of the mesh, and the outer facets if it acts on them or has a name.
  [[nodiscard]] std::span<const int> vertices(std::size_t index) const {
    const std::vector<int>& nodes = body_.space.boundary_nodes[index];
    return {nodes.begin(), std::ranges::lower_bound(nodes, static_cast<int>(body_.node_count()))};
  }
  [[nodiscard]] const std::vector<Facet>& facets(std::size_t index) const { return facets_[index]; }

  [[nodiscard]] const Seats<Dim>& seats() const { return seats_; }

  /// For the problem's unknowns, or with all of them at 0. It lacks the tools and the fluids. Collective.
  [[nodiscard]] Loading loading(double time, std::span<const double> unknowns = {}) const;
  /// The same at 0, with its change by the factor if the case has a control. Collective.
  [[nodiscard]] Loading loading_to_solve(double time) const;

  /// A node that was broken at the end of the last step may not heal, and a condition on v holds it. Collective.
  [[nodiscard]] Bounds bounds(double time, const std::vector<double>& previous_v) const;

  /// The force that boundary `index` applies to the body: its loads, and `support` in the components that it fixes.
  /// Collective.
  [[nodiscard]] Vector<Dim> reaction(std::size_t index, const Instant& instant, std::span<const double> u,
                                     std::span<const double> support) const;
  /// The force and the moment about its centre that a rigid boundary applies. Collective.
  [[nodiscard]] typename Rigid<Dim>::Motion rigid_reaction(std::size_t index, const Instant& instant,
                                                           const Fields& fields, std::span<const double> support) const;

  /// The mean over the boundary's outer facets or, if it has none, over its nodes. Collective.
  [[nodiscard]] Vector<Dim> mean_displacement(std::size_t index, std::span<const double> u) const;

 private:
  const Body<Dim>& body_;
  std::vector<ChildFacet> boundary_;
  Seats<Dim> seats_;
  std::vector<std::vector<Facet>> facets_;  ///< per boundary
  std::vector<std::unique_ptr<Load<Dim>>> loads_;
  std::vector<int> protected_;  ///< the nodes at which v may not fall
};

}  // namespace amrc
