#pragma once

#include <span>
#include <vector>

#include "fem/kernels.hpp"
#include "mesh/mesh.hpp"

namespace amrc {

/// The stabilised Crouzeix-Raviart element. Strains come from a displacement that is linear in each cell, and is
/// continuous only at the centres of facets. That leaves a nearly incompressible body free enough not to lock.
///
/// Its jumps are penalised by way of a second, continuous displacement on the vertices: each facet's centre is tied to
/// the mean of its vertices by a spring. That is equivalent to the usual penalty, and couples no two cells.
///
/// On a ring, a facet's centre is that of the surface that it sweeps. At the midpoint, a pressure would not be in
/// balance.
template <std::size_t Dim>
struct FacetNodes {
  FacetNodes(const Mesh<Dim>& mesh, const BaseMesh<Dim>& base, const std::vector<CellGeometry<Dim>>& cell_geometry);

  /// The barycentric coordinates of each facet's centre.
  [[nodiscard]] const Matrix<Dim + 1>& weights(std::size_t cell) const {
    return weights_[weights_.size() == 1 ? 0 : cell];
  }

  /// How far each facet's centre is from the mean of its vertices: Dim values per facet of each cell.
  [[nodiscard]] Corners<Dim> offsets(const Cell<Dim>& vertices, std::size_t cell, std::span<const double> u) const {
    const Corners<Dim> corners = vectors_at<Dim>(u, vertices);
    Corners<Dim> centres = vectors_at<Dim>(u, nodes.cells[cell]);
    for (std::size_t facet = 0; facet <= Dim; ++facet)
      for (std::size_t a = 0; a <= Dim; ++a) centres[facet] += -weights(cell)[facet][a] * corners[a];
    return centres;
  }

  /// Splits a displacement into the vertices' part, which stays in `u`, and the offsets of all cells.
  [[nodiscard]] std::vector<double> take_offsets(const Mesh<Dim>& mesh, std::vector<double>& u) const;

  /// The reverse. Where two cells disagree, their mean holds. Collective.
  void add_offsets(const Mesh<Dim>& mesh, const std::vector<double>& offsets, std::vector<double>& u) const;

  /// The mesh's nodes and then one per facet. Its cells list the facets, each opposite the corner of that number.
  Nodes<Dim> nodes;
  std::vector<CellGeometry<Dim>> geometry;  ///< with the gradients of the facets' shape functions

 private:
  std::vector<Matrix<Dim + 1>> weights_;  ///< per ring, or else one for all
};

}  // namespace amrc
