#pragma once

#include <functional>
#include <memory>

#include "fem/facet_nodes.hpp"
#include "fem/fields.hpp"
#include "linear/linear_solver.hpp"
#include "mesh/revised_dissection.hpp"
#include "problem/problem.hpp"

namespace amrc {

/// Receives a force on a node of the displacement.
template <std::size_t Dim>
using AddForce = std::function<void(int node, const Vector<Dim>& force)>;

/// Some cells with the nodes that each one's matrix couples, kept for as long as a linear solver needs them.
struct CellPattern {
  std::vector<int> cells{};
  std::vector<int> nodes{};
  std::size_t nodes_per_cell = 0;
};

/// The unknowns of the displacement on a mesh: Dim for each node, of which the mesh's own come first. It keeps
/// references to the mesh and its geometry.
template <std::size_t Dim>
struct Space {
  /// Collective.
  Space(const Problem<Dim>& problem, const Mesh<Dim>& on, const std::vector<CellGeometry<Dim>>& cell_geometry);

  [[nodiscard]] std::size_t size() const { return fixed.size(); }

  [[nodiscard]] Gradient<Dim> gradient(std::size_t cell, std::span<const double> u) const {
    return gradient_of(geometry[cell], vectors_at<Dim>(u, nodes.cells[cell]));
  }

  [[nodiscard]] CellPattern pattern(std::vector<int> cells) const;
  /// The result refers to `of` and to this space.
  [[nodiscard]] Sparsity sparsity(const CellPattern& of) const;

  /// Passes on a force at a point of an outer facet. `weights` are the point's barycentric coordinates in the facet.
  void spread_force(const Facet& facet, const Vector<Dim>& weights, const Vector<Dim>& force,
                    const AddForce<Dim>& add) const;

  /// Returns the fields that cannot be derived, with the displacement on the mesh's own nodes and the rest of it as a
  /// cell field. Only in that form can they be saved, or carried to another mesh.
  [[nodiscard]] Fields to_portable(const Fields& fields) const;
  /// The reverse. It replaces those fields in `fields`. Collective.
  void from_portable(Fields portable, Fields& fields) const;

  const Mesh<Dim>& mesh;
  RevisedDissection dissection;
  std::unique_ptr<const FacetNodes<Dim>> facets;  ///< null for the Lagrange element
  const Nodes<Dim>& nodes;                        ///< its cells list the nodes that give the strain
  std::span<const CellGeometry<Dim>> geometry;    ///< per cell, with the gradients of those nodes' shape functions
  std::vector<std::vector<int>> boundary_nodes;   ///< per boundary of the problem, ascending
  std::vector<std::uint8_t> fixed;                ///< per unknown
};

}  // namespace amrc
