#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mesh/dissection.hpp"
#include "mesh/incidence.hpp"
#include "mesh/mesh_data.hpp"
#include "mesh/simplex.hpp"

namespace amrc {

/// A facet on the boundary, as its cell and the node opposite.
struct Facet {
  int cell = 0;
  int opposite = 0;
};

/// The fixed coarse mesh from which every other is refined. Each rank has all of it, so its numbers serve as ids that
/// do not depend on the partition. Cells are positively oriented and in dissection order.
template <std::size_t Dim>
struct BaseMesh {
  /// Drops unused points and repeated cells, and never merges points by position.
  /// Throws an InputError for a flat cell, overlapping cells or a 2D mesh that is not parallel to the xy plane.
  /// Dissection takes most of the time, and a mesh that is only described can do without it.
  explicit BaseMesh(MeshData data, bool dissected = true);

  [[nodiscard]] Corners<Dim> corners(std::size_t cell) const { return at_nodes(points, cells[cell]); }
  [[nodiscard]] CellGeometry<Dim> geometry(std::size_t cell) const { return CellGeometry<Dim>::of(corners(cell)); }
  [[nodiscard]] std::array<int, Dim> vertices(const Facet& facet) const {
    return facet_of(cells[facet.cell], facet.opposite);
  }

  /// The cell that holds each point, or else -1. `tolerance` is a share of the cell's size.
  [[nodiscard]] std::vector<int> locate(const std::vector<Vector<Dim>>& sought, double tolerance) const;

  std::string source;
  std::vector<Vector<Dim>> points;
  std::vector<Cell<Dim>> cells;
  std::vector<DissectionCode> codes;
  std::vector<Group> groups;
  std::vector<Mistake> notes;
  std::vector<Facet> boundary;  ///< ascending by cell
  int cut_size = 0;             ///< the vertices on the first cut of the dissection
  Incidence cell_incidence;
  Incidence boundary_incidence;
};

}  // namespace amrc
