#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/ancestry.hpp"
#include "mesh/base_mesh.hpp"
#include "mesh/node_key.hpp"
#include "parallel/halo.hpp"

namespace amrc {

/// Gives each rank a range of base cells. They are in dissection order, so a range is a compact piece of the body.
struct Partition {
  std::vector<int> first{};  ///< per rank, and the number of base cells at the end

  /// Ranges of about equal weight.
  static Partition balanced(std::span<const double> weights, int ranks);

  [[nodiscard]] int rank_of(int base_cell) const;
};

/// This rank's nodes of a linear field, and the ones that each cell interpolates it from.
template <std::size_t Dim>
struct Nodes {
  std::vector<Vector<Dim>> points;
  std::vector<NodeKey<Dim>> keys;
  Halo halo;
  std::vector<Cell<Dim>> cells;
  Ancestry ancestry;

  /// The nodes of one cell after another.
  [[nodiscard]] std::span<const int> cell_nodes() const {
    return {reinterpret_cast<const int*>(cells.data()), cells.size() * (Dim + 1)};
  }
};

/// This rank's part of a mesh refined from the base mesh. The base vertices come first, in the same order in every mesh
/// of one partition. Children follow each other in the order of their parents.
template <std::size_t Dim>
struct Mesh : Nodes<Dim> {
  using Nodes<Dim>::points, Nodes<Dim>::halo, Nodes<Dim>::cells;

  Partition partition;

  // Per cell.
  std::vector<int> parents;          ///< the base cell
  std::vector<std::uint8_t> levels;  ///< how often all its edges have been halved
  std::vector<DissectionCode> codes;

  [[nodiscard]] const Communicator& comm() const { return halo.comm; }
  [[nodiscard]] Corners<Dim> corners(std::size_t cell) const { return at_nodes(points, cells[cell]); }

  /// The cell after the last one that has the parent of `cell`.
  [[nodiscard]] std::size_t end_of_siblings(std::size_t cell) const {
    std::size_t end = cell + 1;
    while (end < cells.size() && parents[end] == parents[cell]) ++end;
    return end;
  }
};

/// This rank's base cells, not refined.
template <std::size_t Dim>
Mesh<Dim> distribute(const BaseMesh<Dim>& base, const Partition& partition, const Communicator& comm);

/// Numbers the children of each base cell in their order, for a stored mesh that has no codes.
template <std::size_t Dim>
void assign_codes(Mesh<Dim>& mesh, const BaseMesh<Dim>& base);

/// Finds the shared nodes, without communication.
template <std::size_t Dim>
Halo find_halo(const std::vector<NodeKey<Dim>>& keys, const BaseMesh<Dim>& base, const Partition& partition,
               const Communicator& comm);

/// A facet of a refined mesh on the boundary.
struct ChildFacet {
  Facet facet;
  int parent = 0;  ///< index into BaseMesh::boundary
};

template <std::size_t Dim>
std::vector<ChildFacet> boundary_facets(const Mesh<Dim>& mesh, const BaseMesh<Dim>& base);

}  // namespace amrc
