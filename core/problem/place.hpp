#pragma once

#include <optional>
#include <span>
#include <vector>

#include "input/case.hpp"
#include "mesh/cover.hpp"
#include "mesh/node_key.hpp"

namespace amrc {

/// The groups that `names` refer to. Of groups with the same nodes, the one whose dimension is first in `preferred`
/// wins, and groups of other dimensions are out of reach. Throws an InputError for an unknown or ambiguous name.
template <std::size_t Dim>
std::vector<Cover<Dim>> find_groups(const BaseMesh<Dim>& base, const Located<std::vector<std::string>>& names,
                                    std::span<const int> preferred);

/// Where a boundary condition acts. It is decided on the base mesh, and finer nodes and facets follow their parents,
/// so a remesh never moves a support.
template <std::size_t Dim>
class Place {
 public:
  /// Throws an InputError if no node is selected. Keeps a reference to `base`.
  Place(const Selector& selector, const BaseMesh<Dim>& base, const Parameters& parameters);

  /// Nowhere.
  explicit Place(const BaseMesh<Dim>& base) : base_(&base), vertices_(base.points.size(), 0) {}

  /// Whether a base vertex, edge or facet is selected.
  [[nodiscard]] bool has_face(std::span<const int> vertices) const;

  [[nodiscard]] bool has_vertex(int vertex) const { return vertices_[vertex] != 0; }
  [[nodiscard]] bool has_node(const NodeKey<Dim>& key, const Vector<Dim>& point) const;

 private:
  const BaseMesh<Dim>* base_;
  std::vector<Cover<Dim>> groups_;
  std::optional<Expression> condition_;
  std::vector<std::uint8_t> vertices_;
};

}  // namespace amrc
