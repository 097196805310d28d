#pragma once

#include <vector>

#include "fem/loads.hpp"

namespace amrc {

/// What the past adds to the balance of a dynamic step, which reads
///   K (u + delayed) + factor M (u - predicted) = force.
struct Inertia {
  double factor = 0;                ///< 0 in a static step, which has neither array
  std::vector<double> predicted{};  ///< where the nodes would get to if the step ended without acceleration
  std::vector<double> delayed{};    ///< the part of the last step's displacement that still strains the body
  double load_factor = 1;           ///< by which the balance has been scaled; `force` has it already
};

/// The mechanical conditions at one time, with Dim values per node.
struct Loading {
  std::vector<double> displacement{};  ///< 0 where it is free
  std::vector<double> force{};
  Inertia inertia{};
  std::vector<double> sheddable{};  ///< the loads that a broken node lets go of; empty if there are none
  std::vector<double> carried{};    ///< per node: the fraction of them that `force` has at present
};

/// The range of v at each node. Where the two are equal, v is held.
struct Bounds {
  std::vector<double> lower{};
  std::vector<double> upper{};

  void clip(std::vector<double>& v) const {
    for (std::size_t node = 0; node < v.size(); ++node) v[node] = std::clamp(v[node], lower[node], upper[node]);
  }
};

/// Brings the loading up to date with v. A load on a node that only broken cells hold would pull it out of the body.
/// With `bounds`, the nodes at which v is held stay as they are. Collective.
template <std::size_t Dim>
void shed_loads(const Body<Dim>& body, std::span<const double> v, const Bounds* bounds, Loading& loading);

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

  /// Collective.
  [[nodiscard]] Loading loading(double time) const;

  /// A node that was broken at the end of the last step may not heal, and a condition on v holds it. Collective.
  [[nodiscard]] Bounds bounds(double time, const std::vector<double>& previous_v) const;

  /// The force that boundary `index` applies to the body: its loads, and `support` in the components that it fixes.
  /// Collective.
  [[nodiscard]] Vector<Dim> reaction(std::size_t index, double time, const std::vector<double>& support) const;

  /// The mean over the boundary's outer facets or, if it has none, over its nodes. Collective.
  [[nodiscard]] Vector<Dim> mean_displacement(std::size_t index, std::span<const double> u) const;

 private:
  const Body<Dim>& body_;
  std::vector<ChildFacet> boundary_;
  std::vector<std::vector<Facet>> facets_;  ///< per boundary
  std::vector<std::unique_ptr<Load<Dim>>> loads_;
  std::vector<int> protected_;  ///< the nodes at which v may not fall
};

}  // namespace amrc
