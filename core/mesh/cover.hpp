#pragma once

#include "mesh/base_mesh.hpp"

namespace amrc {

/// Tells which vertices, edges, facets and cells of the base mesh belong to a group. Keeps a reference to the mesh.
template <std::size_t Dim>
class Cover {
 public:
  Cover(const BaseMesh<Dim>& base, const Group& group)
      : base_(&base),
        members_(group.vertices, group.dimension + 1, base.points.size()),
        is_node_set_(group.is_node_set) {}

  [[nodiscard]] bool holds(std::span<const int> face) const {
    if (!is_node_set_) return members_.count(face) > 0;
    if (!has_all(face)) return false;
    // An inner edge between two of its nodes on the boundary may only cut a corner.
    const auto is_inner = [&](int vertex) { return base_->boundary_incidence.around(vertex).empty(); };
    const auto is_filled = [&](int cell) {
      return base_->cell_incidence.has(cell, face) && has_all(base_->cells[cell]);
    };
    return base_->boundary_incidence.count(face) > 0 || std::ranges::any_of(face, is_inner) ||
           std::ranges::any_of(base_->cell_incidence.around(face[0]), is_filled);
  }

 private:
  [[nodiscard]] bool has_all(std::span<const int> vertices) const {
    return std::ranges::none_of(vertices, [&](int vertex) { return members_.around(vertex).empty(); });
  }

  const BaseMesh<Dim>* base_;
  Incidence members_;
  bool is_node_set_;
};

}  // namespace amrc
